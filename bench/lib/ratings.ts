import { readLines } from "./data.js";
import { mean } from "./report.js";
import { shuffled } from "./shuffle.js";

// Film ratings. A base learns two thirds of the people. Each other person with enough ratings teaches
// a personal part their first ones, and it is judged by how it orders their later ones.

export const RATINGS_LEARNED = [0, 5, 20, 100];
const FOLDS = [0, 1, 2];
const RATINGS_MIN = 130;
const TESTED_FROM = 100;
const TESTED_TO = 400;
const LIKED_STARS = 4;
/** A film's mean is shrunk as if by this many average ratings. */
const PRIOR_RATINGS = 5;

interface Rating {
  person: number;
  movie: string;
  decade: string;
  genre: string[];
  stars: number;
}

export interface Film {
  /** Its mean rating, and the logarithm of its count of ratings, among the base's people. */
  stars: number;
  fame: number;
  decade: string;
  genre: string[];
}

export interface Opinion {
  person: number;
  movie: string;
  film: Film;
  liked: boolean;
}

export interface Personal {
  learn(opinion: Opinion): void;
  scores(opinions: Opinion[]): number[];
}

function readRatings(): Rating[] {
  return readLines("people/ratings.csv")
    .slice(1)
    .map((line) => line.split(","))
    .map(([person, movie, decade, genres, stars]) => ({
      person: Number(person),
      movie,
      decade,
      genre: genres.split("|"),
      stars: Number(stars),
    }));
}

function groupsOf<Key>(ratings: Rating[], keyOf: (rating: Rating) => Key): Map<Key, Rating[]> {
  const groups = new Map<Key, Rating[]>();
  for (const rating of ratings) {
    if (!groups.get(keyOf(rating))?.push(rating)) groups.set(keyOf(rating), [rating]);
  }
  return groups;
}

/** `own` is 1 for a rating that is among the known ones, so that it is left out of its film's mean. */
function describer(known: Rating[]): (rating: Rating, own: number) => Opinion {
  const overall = mean(known.map(({ stars }) => stars));
  const byMovie = groupsOf(known, ({ movie }) => movie);
  return ({ person, movie, decade, genre, stars }, own) => {
    const ratings = byMovie.get(movie) ?? [];
    const sum = ratings.reduce((total, each) => total + each.stars, -own * stars);
    const count = ratings.length - own;
    const shrunk = (sum + PRIOR_RATINGS * overall) / (count + PRIOR_RATINGS);
    const film = { stars: shrunk, fame: Math.log(2 + count), decade, genre };
    return { person, movie, film, liked: stars >= LIKED_STARS };
  };
}

function aucOf(scores: number[], opinions: Opinion[]): number {
  const [good, bad] = [true, false].map((liked) =>
    scores.filter((_, i) => opinions[i].liked === liked),
  );
  return mean(good.map((g) => mean(bad.map((b) => +(g > b) + +(g === b) / 2))));
}

function aucsOfPerson(personal: Personal, opinions: Opinion[], tested: Opinion[]): number[] {
  return RATINGS_LEARNED.map((count, i) => {
    for (const opinion of opinions.slice(RATINGS_LEARNED[i - 1] ?? 0, count))
      personal.learn(opinion);
    return aucOf(personal.scores(tested), tested);
  });
}

/** The mean AUC after each of `RATINGS_LEARNED`. `fit` makes a base, and returns a maker of parts. */
export function ratingAucs(fit: (others: Opinion[]) => () => Personal): number[] {
  const ratings = readRatings();
  const people = [...groupsOf(ratings, ({ person }) => person)];
  const aucs = FOLDS.flatMap((fold) => {
    const others = ratings.filter(({ person }) => person % FOLDS.length !== fold);
    const describe = describer(others);
    const newPersonal = fit(shuffled(others, 1).map((rating) => describe(rating, 1)));
    return people.flatMap(([person, own]) => {
      if (person % FOLDS.length !== fold || own.length < RATINGS_MIN) return [];
      const opinions = own.map((rating) => describe(rating, 0));
      const tested = opinions.slice(TESTED_FROM, TESTED_TO);
      const isMixed = new Set(tested.map(({ liked }) => liked)).size > 1;
      return isMixed ? [aucsOfPerson(newPersonal(), opinions, tested)] : [];
    });
  });
  return RATINGS_LEARNED.map((_, i) => mean(aucs.map((each) => each[i])));
}
