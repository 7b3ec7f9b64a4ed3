export const variants = [
  { features: 40, intercept: false },
  { features: 30, dimension: 500 },
  { task: "classes", variant: "uniform", features: 30 },
  { task: "classes", features: 30, dimension: 300 },
];

export const exempt = {
  "uses 97% of a budget":
    "the exact form takes what its shape needs; test/selection checks the rest",
};
