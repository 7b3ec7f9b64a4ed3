export const variants = [{ task: "classes", depth: 4, loss: "smoothed-hinge" }];
