export const variants = [
  { variant: "hard-margin", radius: 100, unitLength: false },
  { variant: "quadratic-slack", radius: 60, featureShare: 0.05 },
];
