// Sends edits and presses to the server, shows problems beside their fields, and keeps the user's place in a form.
$(() => {
  const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
  const all = (selector) => [...document.querySelectorAll(selector)];
  const unfolded = new Map();
  const scrolled = new Map();
  let problems = {};
  let focused = "";
  let unsaved = false;

  document.addEventListener("input", ({ target }) => {
    const { key, unless, clears } = target.dataset;
    if (!key || !target.checkValidity() && !target.validity.rangeOverflow) return;
    let text = target.value;
    if (target.type === "checkbox") text = target.checked === Boolean(unless) ? "" : "yes";
    if (target.closest(".slider")) {
      if (!text) return;
      for (const twin of target.closest(".slider").querySelectorAll("input")) if (twin !== target) twin.value = text;
    }
    unsaved = true;
    send("edit", clears ? { [key]: text, [clears]: "" } : { [key]: text });
  });

  document.addEventListener("change", ({ target }) => {
    const { point, column, part } = target.dataset;
    if (!point) return;
    unsaved = true;
    send(`${point}_point`, { column, part, text: target.type === "checkbox" && !target.checked ? "" : target.value });
  });
  document.addEventListener("scroll", ({ target }) => {
    if (target.matches?.(".cells")) scrolled.set(target.id, [target.scrollLeft, target.scrollTop]);
  }, true);

  document.addEventListener("click", ({ target }) => {
    const { action, value } = target.dataset;
    if (target.closest("#download_zip")) unsaved = false;
    if (action) send(action, value || "pressed");
    const fold = target.closest("summary")?.parentElement;
    if (fold?.id) unfolded.set(fold.id, !fold.open);
  });

  // A file that misses its box would otherwise replace the page, and all that was typed.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const box = event.target.closest(".upload") ?? document.querySelector(".tab-pane.active .upload:has(#upload)");
    const input = box?.querySelector("input[type=file]");
    if (!input) return;
    event.stopPropagation();
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }, true);
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

  function showProblems() {
    for (const slot of all("[data-problem]")) {
      const field = slot.parentElement.querySelector("input, select, textarea");
      const problem = problems[slot.dataset.problem] ?? "";
      const isHalfTyped = field === document.activeElement && field.type.startsWith("text") && !slot.textContent;
      if (slot.textContent === problem || isHalfTyped) continue;
      slot.textContent = problem;
      if (!field.matches(".form-check-input")) field.setAttribute("aria-invalid", Boolean(problem));
      if (problem) slot.closest("details")?.setAttribute("open", "");
    }
  }
  Shiny.addCustomMessageHandler("problems", (latest) => {
    problems = latest;
    showProblems();
  });

  Shiny.addCustomMessageHandler("route", ({ steps }) => {
    for (const link of all("#step .nav-link")) {
      link.parentElement.toggleAttribute("data-on-route", steps.includes(link.dataset.value));
      link.classList.toggle("disabled", !steps.includes(link.dataset.value)); // so that the arrow keys pass it by
    }
  });

  // A problem that appeared during a click would move the button from under the pointer.
  document.addEventListener("focusout", () => setTimeout(showProblems, 250));
  document.addEventListener("focusin", ({ target }) => (focused = target.id));
  document.addEventListener("pointerdown", () => (focused = ""), true);

  new MutationObserver((changes) => {
    if (!changes.some(({ target }) => target.matches(".shiny-html-output"))) return;
    for (const fold of all("details[id]")) fold.open = unfolded.get(fold.id) ?? fold.open;
    for (const cells of all(".cells")) cells.scrollTo(...(scrolled.get(cells.id) ?? [0, 0]));
    for (const name of all(".upload input[type=text]")) Object.assign(name, { tabIndex: -1, ariaHidden: "true" });
    if (document.activeElement === document.body) document.getElementById(focused)?.focus({ preventScroll: true });
    showProblems();
  }).observe(document.querySelector("main"), { childList: true, subtree: true });

  $(document).on("shown.bs.tab", ({ target }) => {
    target.focus();
    window.scrollTo(0, 0);
  });
  $(document).on("shiny:disconnected", () => (document.getElementById("stopped").hidden = false));
});
