// US dollars a month on the Workers Paid plan, from developers.cloudflare.com:
// /workers/platform/pricing and /durable-objects/platform/pricing.

export interface Usage {
  users: number;
  /** Requests from each user in a month. */
  learns: number;
  predictions: number;
  storedBytesPerUser: number;
  workerCpuMs: number;
  /** How long a request keeps its object active, the wait for its write included. */
  objectActiveMs: number;
}

const PLAN_DOLLARS = 5;
/** An active object is billed as 128 MB, whatever it uses. */
const OBJECT_GB = 0.128;
const MILLION = 1e6;

function charge(used: number, included: number, dollarsEach: number): number {
  return Math.max(0, used - included) * dollarsEach;
}

/** What an object computes beyond the included amount is rounded up to whole millions. */
function chargeByTheMillion(used: number, included: number, dollarsAMillion: number): number {
  return Math.ceil(Math.max(0, used - included) / MILLION) * dollarsAMillion;
}

/** Each request reads one row, and each that learns writes one. */
export function monthlyDollars(usage: Usage): Record<string, number> {
  const requests = usage.users * (usage.learns + usage.predictions);
  const gbSeconds = (requests * usage.objectActiveMs * OBJECT_GB) / 1000;
  return {
    plan: PLAN_DOLLARS,
    "Worker requests": charge(requests, 10e6, 0.3e-6),
    "Worker CPU": charge(requests * usage.workerCpuMs, 30e6, 0.02e-6),
    "object requests": chargeByTheMillion(requests, 1e6, 0.15),
    "object duration": chargeByTheMillion(gbSeconds, 400e3, 12.5),
    rows: charge(usage.users * usage.learns, 50e6, 1e-6) + charge(requests, 25e9, 0.001e-6),
    storage: charge((usage.users * usage.storedBytesPerUser) / 1e9, 5, 0.2),
  };
}
