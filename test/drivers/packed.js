export const variants = [
  { halfLife: 300 },
  { task: "classes", halfLife: 200, rate: 0.5 },
  { task: "regression", loss: "huber" },
  { names: 256 },
];
export const needsNoTuning = true;
