export const variants = [{ variant: "linear-slack", labelShare: 0.1 }];
