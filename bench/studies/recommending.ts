import { type Ranker, type RankerItem, ranker } from "kilolearn";
import { hasData } from "../lib/data.js";
import { type Opinion, type Personal, RATINGS_LEARNED, ratingAucs } from "../lib/ratings.js";
import { printTable, skip } from "../lib/report.js";

// A ranker as a recommender of films, with items as records and an empty context.

type ItemOf = (opinion: Opinion) => RankerItem;

function asPersonal(model: Ranker, itemOf: ItemOf): Personal {
  return {
    learn: (opinion) => model.learn({}, itemOf(opinion), opinion.liked),
    scores: (opinions) =>
      model
        .rank({}, opinions.map(itemOf))
        .sort((a, b) => a.index - b.index)
        .map(({ score }) => score),
  };
}

function rowOf(name: string, itemOf: ItemOf, hasBase: boolean): Record<string, string> {
  const aucs = ratingAucs((others) => {
    const base = hasBase ? ranker({ budget: "32KiB" }) : undefined;
    for (const opinion of others) base?.learn({}, itemOf(opinion), opinion.liked);
    return () => asPersonal(ranker({ base, budget: "1KiB" }), itemOf);
  });
  const cells = RATINGS_LEARNED.map((count, i) => [`${count} ratings`, aucs[i].toFixed(3)]);
  return { Ranker: name, ...Object.fromEntries(cells) };
}

const withoutMeans: ItemOf = ({ movie, film: { decade, genre } }) => ({ movie, decade, genre });

if (hasData()) {
  printTable("Mean AUC on a person's later ratings", [
    rowOf("1 KiB on a 32 KiB base", ({ film }) => film, true),
    rowOf("the same, given a film's id for its mean and fame", withoutMeans, true),
    rowOf("1 KiB with no base", ({ film }) => film, false),
  ]);
} else skip("the recommender", "the data sets in KILOLEARN_DATA");
