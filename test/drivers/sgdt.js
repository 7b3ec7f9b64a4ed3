export const variants = [
  { maturity: 100 },
  { task: "regression", loss: "huber", variant: "nesterov", maturity: 150 },
  { variant: "adam", batchSize: 4, maturity: 110 },
];
