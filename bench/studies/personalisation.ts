import { type Classifier, classifier, text } from "kilolearn";
import { readEmails } from "../lib/email.js";
import { mean, percent, printTable, seeds } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";
import { type Labelled, testError } from "../lib/tables.js";

// Simulated users of a spam filter, whose labels partly differ from the corpus's. Each gets spam
// and the mail of some of the corpus's lists. Models see the start of the body, and no header.

const USERS = 30;
const CHECKPOINTS = [20, 100, 500];
const HELD_OUT = 400;
const LISTS_PER_USER = 4;
const KEYWORDS = [
  "linux",
  "money",
  "software",
  "business",
  "windows",
  "news",
  "people",
  "free",
  "time",
  "think",
];

const emails = readEmails(1).map(({ body, spam, sender }) => {
  const start = body.slice(0, 1000);
  const words = new Set(start.toLowerCase().split(/[^a-z]+/));
  return { x: text(start), spam, sender, keywords: KEYWORDS.filter((word) => words.has(word)) };
});
const lists = [...new Set(emails.map(({ sender }) => sender))].filter(
  (list) => emails.filter(({ sender, spam }) => sender === list && !spam).length >= 100,
);
const half = emails.length >> 1;
const base = classifier({ budget: "32KiB" });
for (const { x, spam } of emails.slice(0, half)) base.learn(x, spam);

type Dislike = (email: (typeof emails)[number], user: number, ownLists: string[]) => boolean;

const DISLIKES: Record<string, Dislike> = {
  "one of their lists": ({ sender }, _user, ownLists) => sender === ownLists[0],
  "mail with a keyword": ({ keywords }, user) =>
    keywords.includes(KEYWORDS[user % KEYWORDS.length]),
};

function mailOf(user: number, dislikes: Dislike): (Labelled & { spam: boolean })[] {
  const ownLists = shuffled(lists, user).slice(0, LISTS_PER_USER);
  return shuffled(emails.slice(half), user)
    .filter(({ spam, sender }) => spam || ownLists.includes(sender))
    .map((email) => ({ ...email, y: email.spam || dislikes(email, user, ownLists) }));
}

/** The error on a user's held-out mail at each checkpoint. */
function learningCurve(model: Classifier, mail: Labelled[]): number[] {
  return CHECKPOINTS.map((examples) => {
    for (const { x, y } of mail.slice(model.examples, examples)) model.learn(x, y);
    return testError(model, mail.slice(-HELD_OUT));
  });
}

const rows = Object.entries(DISLIKES).flatMap(([kind, dislikes]) => {
  const users = seeds(USERS).map((user) => {
    const mail = mailOf(user, dislikes);
    return {
      alone: testError(base, mail.slice(-HELD_OUT)),
      scratch: learningCurve(classifier({ budget: "1KiB" }), mail),
      personal: learningCurve(classifier({ base, budget: "1KiB" }), mail),
    };
  });
  return CHECKPOINTS.map((examples, i) => ({
    "Users also reject": kind,
    "Their examples": examples,
    "32 KiB base alone": percent(mean(users.map(({ alone }) => alone))),
    "1 KiB from scratch": percent(mean(users.map(({ scratch }) => scratch[i]))),
    "Base and 1 KiB personal part": percent(mean(users.map(({ personal }) => personal[i]))),
  }));
});
printTable(`Error on ${HELD_OUT} held-out e-mails, mean of ${USERS} simulated users`, rows);

/** A user who only ever reports mail, and perhaps has as much of the wanted mail learned for them. */
function reportsRow(reported: "spam" | "a list", reports: number, withWanted: boolean) {
  const users = seeds(USERS).map((user) => {
    const mail = mailOf(user, DISLIKES["one of their lists"]);
    const junk = mail.filter(({ y, spam }) => y && spam === (reported === "spam"));
    const wanted = mail.filter(({ y }) => !y);
    const model = classifier({ base, budget: "1KiB" });
    for (let i = 0; i < reports; i++) {
      model.learn(junk[i].x, true);
      if (withWanted) model.learn(wanted[i].x, false);
    }
    const later = [junk.slice(reports), wanted.slice(withWanted ? reports : 0)];
    return later.map((some) => testError(model, some));
  });
  return {
    Reported: reported,
    Reports: reports,
    "As many wanted": withWanted ? "yes" : "no",
    "Such mail let through": percent(mean(users.map(([missed]) => missed)), 1),
    "Wanted mail lost": percent(mean(users.map(([, lost]) => lost)), 1),
  };
}

printTable("Reports alone", [
  reportsRow("spam", 0, false),
  reportsRow("spam", 300, false),
  reportsRow("a list", 0, false),
  reportsRow("a list", 20, false),
  reportsRow("a list", 20, true),
]);
