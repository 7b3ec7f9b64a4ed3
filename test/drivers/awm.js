export const variants = [{ l2: 0.01, names: 256, loss: "smoothed-hinge" }, { depth: 3 }];

export const exempt = { kernel: "the kernel covers a depth of 1 alone" };
