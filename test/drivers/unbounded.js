export const variants = [{ names: 256 }];
