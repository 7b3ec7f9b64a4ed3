export const variants = [{ l1: 0.003, threshold: 1, period: 7 }];
