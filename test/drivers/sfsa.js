export const variants = [
  { maturity: 300, variant: "momentum" },
  { task: "regression", maturity: 300, batchSize: 3, rate: 0.2 },
];
