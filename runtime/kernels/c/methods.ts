// The calls that every method has. A method that C leaves out is never reached from here.

import { CODES, WORDS } from "../../specs/c";
import { word } from "../lib/call";
import { run as runNet } from "../net";
import { isNetConsistent } from "../net/consistency";
import { layOutNet } from "../net/layout";
import { rankNetWeights, readNetColumns } from "../net/listing";
import { initialiseNet, netWorkBytes } from "../net/preparation";
import { run as runPacked } from "../packed";
import { isPackedConsistent } from "../packed/consistency";
import { cutWorkArea as cutPackedWorkArea } from "../packed/features";
import { initialisePacked, layOutPacked, upgradePacked } from "../packed/layout";
import { rankPackedWeights, readPackedColumns } from "../packed/listing";
import { isPersonalConsistent } from "../personal/consistency";
import { cutWorkArea as cutPersonalWorkArea } from "../personal/features";
import { layOutPersonal } from "../personal/layout";
import { initialisePersonal, runPersonal } from "../personal/update";
import { rankPersonalWeights } from "../personal/weights";

export declare function isCompiledIn(code: u32): bool;

function isPacked(): bool {
  return isCompiledIn(CODES.packed) && word(WORDS.method) === CODES.packed;
}

function isNet(): bool {
  return isCompiledIn(CODES.net) && word(WORDS.method) === CODES.net;
}

function isPersonal(): bool {
  return isCompiledIn(CODES.personal) && word(WORDS.method) === CODES.personal;
}

/** Places the method's parts in so many bytes, or in its least, and returns where they end. */
export function layOut(start: usize, bytes: i32): usize {
  if (isPacked()) return layOutPacked(start, bytes);
  if (isNet()) return layOutNet(start, bytes);
  return isPersonal() ? layOutPersonal(start, bytes) : start;
}

export function initialise(): void {
  if (isPacked()) initialisePacked();
  else if (isNet()) initialiseNet();
  else if (isPersonal()) initialisePersonal();
}

export function upgradeMethod(): void {
  if (isPacked()) upgradePacked();
}

export function isMethodConsistent(): bool {
  if (isPacked()) return isPackedConsistent();
  if (isNet()) return isNetConsistent();
  return isPersonal() && isPersonalConsistent();
}

/** Prepares the work area for the call's example, and returns the bytes that it needs. */
export function cutWorkArea(): u32 {
  if (isPacked()) return cutPackedWorkArea();
  if (isNet()) return netWorkBytes();
  return isPersonal() ? cutPersonalWorkArea() : 0;
}

export function run(): void {
  if (isPacked()) runPacked();
  else if (isNet()) runNet();
  else if (isPersonal()) runPersonal();
}

/** Returns how many columns there are. Unless `into` is 0, it also writes the example's there. */
export function readColumns(into: usize): i32 {
  if (isPacked()) return readPackedColumns(into);
  return isNet() ? readNetColumns(into) : 0;
}

export function rankWeights(output: i32): void {
  if (isPacked()) rankPackedWeights(output);
  else if (isNet()) rankNetWeights(output);
  else if (isPersonal()) rankPersonalWeights(output);
}
