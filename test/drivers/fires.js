export const variants = [
  { rate: 0.1, unitLength: false },
  { variant: "neural-net" },
  { variant: "neural-net", hiddenUnits: 2, hiddenLayers: 2, rate: 0.5, unitLength: false },
  { variant: "soft-tree" },
];
