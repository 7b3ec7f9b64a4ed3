export const variants = [
  { variant: "objective", pruning: 0.01, unitLength: false },
  { variant: "l2-constraint", radius: 8, unitLength: false },
  { variant: "l1-constraint", radius: 60, unitLength: false },
  { task: "classes", variant: "l1-constraint", radius: 100 },
];
