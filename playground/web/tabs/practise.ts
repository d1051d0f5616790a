// The tab that sets exercises and judges the answers.

import type { Judged } from "../checker/protocol.ts";
import { COURSE, type Exercise, ownExercises } from "../course.ts";
import { byId, copy, element, onClick, preformatted, prose, showResult, typed } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { highlighted } from "../editor/language.ts";
import type { State } from "../state/link.ts";
import { load, save } from "../state/storage.ts";
import { linkTo } from "../state/store.ts";
import { mountStepper } from "./derivation.ts";
import type { Tab } from "./tab.ts";

/** Holds the snippets that have been answered rightly, so progress does not depend on their order. */
const PROGRESS_KEY = "hm-playground-solved";

const UNANSWERED = {
  answer: "",
  attempt: "unanswered",
  showsSteps: false,
  practiseStep: 0,
} as const;

const WRONG_ANSWERS = {
  "too-specific": [
    "Too specific",
    "The snippet can be used at that type, but it has a more general one.",
  ],
  "too-general": ["Too general", "The snippet does not work for all the types that this allows."],
  unrelated: [
    "Not right",
    "That type does not fit. It is neither too specific nor too general, but a different one.",
  ],
  "has-type": ["Not right", "This snippet does have a type."],
  "has-none": ["Not right", "No type fits this snippet."],
  "bad-answer": ["Not a type", "Write it like `(a -> b) -> [a] -> (b, Int)`."],
} as const;

export const practiseTab: Tab = ({ store, checker }) => {
  const [menu, textbook] = [
    typed("exercises", HTMLSelectElement),
    typed("practise-textbook", HTMLInputElement),
  ];
  const answer = new Editor(byId("answer"), {
    label: "Your answer",
    placeholder: "such as Int -> [a]",
    shape: "line",
    problemList: byId("answer-problems"),
    onEdit: (text) => {
      change({ answer: text, attempt: "unanswered" });
    },
    onSubmit: () => {
      submit("type");
    },
  });
  const own = new Editor(byId("own-snippets"), {
    label: "Your own snippets",
    placeholder: "such as\n\n\\f x -> f x x\n\n\\x -> x x",
    shape: "text",
    onEdit: (text) => {
      change({ ...UNANSWERED, ownSnippets: text, exercise: 0 });
    },
  });
  const stepper = mountStepper(byId("solution"), (step) => {
    store.update({ practiseStep: step });
  });

  /** The teacher's text as it was when it was last searched for mistakes. */
  let checkedSnippets = "";
  /** Whether an answer is waiting for its verdict. One that came in a link counts for nothing. */
  let hasSubmitted = false;

  function exercises(): Exercise[] {
    const owned = ownExercises(store.state.ownSnippets);
    return owned.length > 0 ? owned : COURSE;
  }

  function position(): number {
    return Math.max(0, Math.min(store.state.exercise, exercises().length - 1));
  }

  function change(changes: Partial<State>): void {
    store.update(changes);
    show();
  }

  function submit(attempt: State["attempt"]): void {
    hasSubmitted = true;
    change({ attempt });
  }

  function show(): void {
    if (store.state.exercise < 0) {
      const done = solved();
      store.update({
        exercise: Math.max(
          0,
          exercises().findIndex(({ snippet }) => !done.has(snippet)),
        ),
      });
    }
    const exercise = exercises()[position()];
    answer.text = store.state.answer;
    own.text = store.state.ownSnippets;
    textbook.checked = store.state.practiseTextbook;
    byId("exercise-title").textContent = exercise.title;
    byId("exercise").replaceChildren(highlighted(exercise.snippet));
    showProgress();
    void showVerdict(exercise);
    void showSteps(exercise);
    if (own.text !== checkedSnippets) void showBadSnippets();
  }

  function showProgress(): void {
    const [all, done] = [exercises(), solved()];
    const labels = all.map(
      ({ title, snippet }, index) =>
        `${String(index + 1)}. ${title}${done.has(snippet) ? " ✓" : ""}`,
    );
    // Replacing the options of a menu that is open would close it.
    if (labels.join("\n") !== Array.from(menu.options, ({ label }) => label).join("\n")) {
      menu.replaceChildren(...labels.map((label) => new Option(label)));
    }
    menu.selectedIndex = position();
    const count = all.filter(({ snippet }) => done.has(snippet)).length;
    Object.assign(typed("progress", HTMLProgressElement), { max: all.length, value: count });
    byId("progress-text").textContent = `${String(count)} of ${String(all.length)} solved`;
    byId("next-exercise").hidden = position() === all.length - 1;
    byId("back-to-course").hidden = all === COURSE;
  }

  async function showVerdict({ snippet, lesson }: Exercise): Promise<void> {
    const [{ attempt }, text] = [store.state, answer.text];
    if (attempt === "unanswered") {
      checker.cancel(answer);
      answer.showProblems(text, []);
      byId("verdict").hidden = true;
      byId("after-verdict").hidden = !store.state.showsSteps && !solved().has(snippet);
      return;
    }
    const judged = await checker.ask(answer, "judge", snippet, attempt === "type" ? text : null);
    if (!judged) return;
    answer.showProblems(text, judged.problems);
    byId("after-verdict").hidden = false;
    if (showJudged(judged, lesson) && hasSubmitted) saveSolved([...solved().add(snippet)]);
    hasSubmitted = false;
    showProgress();
  }

  async function showSteps({ snippet }: Exercise): Promise<void> {
    const { showsSteps, practiseTextbook } = store.state;
    byId("show-solution").textContent = showsSteps ? "Hide the steps" : "Show the steps";
    byId("solution-section").hidden = !showsSteps;
    const page = showsSteps
      ? await checker.ask(stepper, "explain", snippet, "", practiseTextbook)
      : null;
    if (page) stepper.show(page, store.state.practiseStep);
  }

  /** Tells the teacher of the first snippet that has a typo. */
  async function showBadSnippets(): Promise<void> {
    checker.cancel(own);
    checkedSnippets = own.text;
    for (const [index, { snippet }] of ownExercises(own.text).entries()) {
      const judged = await checker.ask(own, "judge", snippet, null);
      if (!judged) return;
      if (judged.verdict !== "bad-snippet") continue;
      showResult(
        byId("bad-snippet"),
        "bad",
        `Exercise ${String(index + 1)} has a mistake`,
        preformatted(judged.reason),
      );
      return;
    }
    byId("bad-snippet").hidden = true;
  }

  menu.addEventListener("change", () => {
    change({ ...UNANSWERED, exercise: menu.selectedIndex });
  });
  textbook.addEventListener("change", () => {
    change({ practiseTextbook: textbook.checked, practiseStep: 0 });
  });
  onClick("check-answer", () => {
    submit("type");
  });
  onClick("no-type", () => {
    submit("no-type");
  });
  onClick("show-solution", () => {
    change({ showsSteps: !store.state.showsSteps });
  });
  // These two buttons can hide themselves, and would take the keyboard's focus with them.
  onClick("next-exercise", () => {
    change({ ...UNANSWERED, exercise: position() + 1 });
    answer.focus();
  });
  onClick("back-to-course", () => {
    store.navigate({ ...UNANSWERED, ownSnippets: "", exercise: -1 });
    show();
    answer.focus();
  });
  onClick("reset-progress", () => {
    if (!confirm("Forget which of these exercises you have solved?")) return;
    const these = new Set(exercises().map(({ snippet }) => snippet));
    saveSolved([...solved()].filter((snippet) => !these.has(snippet)));
    change({ ...UNANSWERED, exercise: 0 });
  });
  onClick("copy-exercises", async () => {
    if (!byId("bad-snippet").hidden && !confirm("An exercise has a mistake. Copy the link anyway?"))
      return;
    await copy(linkTo({ tab: "practise", ownSnippets: own.text }), "copy-exercises");
  });
  return show;
};

function solved(): Set<string> {
  return new Set(load("localStorage", PROGRESS_KEY));
}

function saveSolved(snippets: string[]): void {
  save("localStorage", PROGRESS_KEY, snippets);
}

/** Shows a verdict, and returns whether the answer is right. */
function showJudged({ verdict, reason }: Judged, lesson: string): boolean {
  const [box, note] = [byId("verdict"), element("p", "", ...prose(lesson))];
  if (verdict === "right") showResult(box, "good", "Right", highlighted(reason), note);
  else if (verdict === "right-none")
    showResult(box, "good", "Right, it has no type", ...prose(reason), note);
  else if (verdict === "bad-snippet")
    showResult(box, "bad", "This exercise has a mistake", preformatted(reason));
  else showResult(box, "bad", WRONG_ANSWERS[verdict][0], ...prose(WRONG_ANSWERS[verdict][1]));
  return verdict === "right" || verdict === "right-none";
}
