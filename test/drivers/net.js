export const variants = [{ names: 256 }];
export const needsNoTuning = true;
