// The switch that shows no code, the main steps or all of it. It holds from page to page.
addEventListener("DOMContentLoaded", () => {
  const KEY = "fisherylib-code";
  const choices = [...document.querySelectorAll(".code-switch input")];

  function apply(choice) {
    choice.checked = true;
    document.documentElement.dataset.code = choice.value;
    for (const fold of document.querySelectorAll("details.code")) {
      fold.open = choice.value === "all";
    }
  }

  // A browser may refuse storage. The switch then holds for one page.
  function storage(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  const saved = storage((store) => store.getItem(KEY));
  for (const choice of choices) {
    if (choice.value === saved) apply(choice);
    choice.addEventListener("change", () => {
      apply(choice);
      storage((store) => store.setItem(KEY, choice.value));
    });
  }
});
