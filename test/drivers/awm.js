export const variants = [
  { depth: 3, loss: "smoothed-hinge" },
  { l2: 0.01, names: 256 },
];
