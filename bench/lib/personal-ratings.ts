import { classifier, regressor } from "kilolearn";
import { type Opinion, ratingAucs } from "./ratings.js";

/** The AUCs of a 1 KiB classifier on a 32 KiB base. */
export function classifierAucs(method: string): number[] {
  return ratingAucs((others) => {
    const base = classifier({ method, budget: "32KiB" });
    for (const { film, liked } of others) base.learn({ ...film }, liked);
    return () => {
      const model = classifier({ base, budget: "1KiB" });
      return {
        learn: ({ film, liked }: Opinion) => model.learn({ ...film }, liked),
        scores: (opinions) => opinions.map(({ film }) => model.probability({ ...film })),
      };
    };
  });
}

/** The same for regressors, whose target is 1 for a film that was liked and otherwise 0. */
export function regressorAucs(method: string): number[] {
  return ratingAucs((others) => {
    const base = regressor({ method, budget: "32KiB" });
    for (const { film, liked } of others) base.learn({ ...film }, +liked);
    return () => {
      const model = regressor({ base, budget: "1KiB" });
      return {
        learn: ({ film, liked }: Opinion) => model.learn({ ...film }, +liked),
        scores: (opinions) => opinions.map(({ film }) => model.predict({ ...film })),
      };
    };
  });
}
