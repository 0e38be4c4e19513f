// The blind test. A level's name and source go into the saved file, and never onto the screen.

import { playButton, playLevel, rulesOf } from "levelgraph/arcade.js";
import { saveCsv } from "levelgraph/csv.js";
import { el } from "levelgraph/dom.js";
import { pictureOf } from "levelgraph/pictures.js";
import { gridOf } from "levelgraph/tiles.js";

const RANKINGS = { enjoyment: "Most enjoyable", difficulty: "Most difficult", aesthetics: "Best looking" };
const GUESSES = { real: "A person", generated: "A computer" };
const REMINDER_TILE = 12;

function shuffled(things) {
  return things.map((thing) => [Math.random(), thing]).sort(([a], [b]) => a - b).map(([, thing]) => thing);
}

function choice(title, name, options) {
  const entries = options.map(([value, words]) => el("option", { value }, words));
  return el("label", {}, title, el("select", { name, required: true }, el("option", { value: "" }, "…"), entries));
}

/** A level's start. All are cut to one length, since length could give a level away. */
function reminderOf(level, length, game) {
  if (level.terrain) return el("div", { class: "thumbnail" }, pictureOf(level, game).thumbnail(REMINDER_TILE));
  const grid = gridOf(level.rows);
  const start = game.vertical ? grid.slice(-length) : grid.map((row) => row.slice(0, length));
  return el("div", { class: "thumbnail" }, game.art.thumbnail(start, REMINDER_TILE));
}

function trialCard(trial, index, count, length, game) {
  const title = `Level ${index + 1}`;
  const ranks = Array.from({ length: count }, (_, rank) => [rank + 1, `${rank + 1}`]);
  const state = el("span", { class: "size" }, rulesOf(game, trial) ? "not played yet" : "");
  const picture = reminderOf(trial, length, game);
  picture.hidden = Boolean(rulesOf(game, trial));
  const play = () => playLevel(game, trial, title, {
    onEnd: (result) => (trial.result = trial.result?.won ? trial.result : result),
    onClose: () => {
      trial.plays += 1;
      state.textContent = trial.result?.won ? "won" : "played";
      picture.hidden = false;
    },
  });
  return el("div", { class: "panel trial" },
    el("div", { class: "bar" }, el("div", { class: "heading" }, el("h2", {}, title), state), playButton(game, trial, play)),
    picture,
    el("div", { class: "answers" },
      Object.entries(RANKINGS).map(([key, words]) => choice(words, `${key}-${index}`, ranks)),
      choice("Made by", `guess-${index}`, Object.entries(GUESSES))));
}

function faultIn(answers, trials, game) {
  const unplayed = trials.findIndex((trial) => rulesOf(game, trial) && !trial.plays);
  if (unplayed >= 0) return `Play level ${unplayed + 1} first.`;
  const tied = Object.keys(RANKINGS).find((key) =>
    new Set(trials.map((_, index) => answers.get(`${key}-${index}`))).size < trials.length);
  return tied ? `Give each level a different place under “${RANKINGS[tied]}”.` : "";
}

function recordOf({ name, source, plays, result }, index, answers) {
  const ranks = Object.keys(RANKINGS).map((key) => [`${key}_rank`, Number(answers.get(`${key}-${index}`))]);
  return {
    participant: answers.get("participant"),
    position: index + 1,
    level: name,
    source,
    guess: answers.get(`guess-${index}`),
    ...Object.fromEntries(ranks),
    plays,
    won: Number(Boolean(result?.won)),
    deaths: result?.deaths,
    seconds: result && Number(result.seconds.toFixed(1)),
    coins: result?.coins,
    comment: answers.get("comment"),
  };
}

export function mountBlind(tab, { levels, practice }, game) {
  const trials = shuffled(levels).map((level) => ({ ...level, plays: 0 }));
  const length = Math.min(...levels.map(({ rows }) => (game.vertical ? rows : Array.from(rows[0])).length));
  const status = el("p", { role: "status" });
  const submit = (event) => {
    event.preventDefault();
    const answers = new FormData(event.target);
    const fault = faultIn(answers, trials, game);
    status.textContent = fault || "Saved. Thank you!";
    status.className = fault ? "stuck" : "completable";
    if (!fault) saveCsv("blind-test.csv", trials.map((trial, index) => recordOf(trial, index, answers)));
  };
  const task = `${rulesOf(game, levels[0]) ? "Play" : "Look at"} every level. Then rank them, with 1 for the most, and guess who made each.`;
  tab.append(el("form", { class: "blind", submit },
    practice && el("div", { class: "panel bar" }, el("h2", {}, "Practice: get used to the controls"),
      playButton(game, practice, () => playLevel(game, practice, "Practice"))),
    el("p", {}, task),
    trials.map((trial, index) => trialCard(trial, index, trials.length, length, game)),
    el("div", { class: "panel answers" },
      el("label", {}, "Your name or code", el("input", { name: "participant" })),
      el("label", {}, "Comments", el("textarea", { name: "comment", rows: 1 }))),
    el("button", { class: "primary" }, "Save answers as CSV"),
    status));
}
