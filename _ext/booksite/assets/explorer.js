// The explorer's controls: each setting names a scenario that rentalbook has already solved.
"use strict";

(() => {
  const { controls, start, scenarios, members, m_slow: mSlow } = EXPLORER;
  const element = (name) => document.getElementById(`explorer-${name}`);
  const form = document.querySelector(".explorer-controls");

  const inWords = {
    m_fast: (mean) => `${mean} : ${mSlow}`,
    n_fast: (size) => `${size} fast, ${members - size} slow`,
    copies: (copies) => `${copies} copies`,
  };

  // A control's value is a position in its list of settings, which are not evenly spaced.
  function setUp(name, settings) {
    const control = element(name);
    if (control.type === "range") control.max = settings.length - 1;
    else control.append(...settings.map((setting, position) => new Option(setting, position)));
    control.value = settings.indexOf(start[name]);
  }

  function fillTable(table, header, rows) {
    const row = (cells, isHeader) => {
      const line = document.createElement("tr");
      cells.forEach((text, column) => {
        const cell = document.createElement(isHeader || column === 0 ? "th" : "td");
        cell.textContent = text;
        line.append(cell);
      });
      return line;
    };
    table.replaceChildren();
    table.createTHead().append(row(header, true));
    table.createTBody().append(...rows.map((cells) => row(cells, false)));
  }

  function tabulate(scenario) {
    fillTable(
      element("rule-table"),
      ["policy", "mean delay", "extra delay"],
      scenario.rules.map((rule) => [rule.name, rule.delay, rule.label]),
    );
    const columns = ["fast", "slow"].flatMap((name) =>
      ["accepted", "denied", "held"].map((kind) => [`${name}, ${kind}`, scenario[kind][name]]),
    );
    fillTable(
      element("period-table"),
      ["period", ...columns.map(([heading]) => heading)],
      scenario.held.fast.map((_, index) => [
        index + 1,
        ...columns.map(([, values]) => values[index].toFixed(2)),
      ]),
    );
  }

  function redraw() {
    const chosen = Object.fromEntries(
      Object.entries(controls).map(([name, settings]) => [name, settings[element(name).value]]),
    );
    for (const [name, describe] of Object.entries(inWords)) {
      element(`${name}-value`).textContent = describe(chosen[name]);
      element(name).setAttribute("aria-valuetext", describe(chosen[name]));
    }
    const scenario = scenarios[Object.values(chosen).join(",")];
    element("case").textContent = scenario.case;
    element("verdict").textContent = scenario.verdict;
    tabulate(scenario);
    explorerCharts.requests(scenario);
    explorerCharts.stock(scenario, chosen.copies);
    explorerCharts.rules(scenario);
  }

  Object.entries(controls).forEach(([name, settings]) => setUp(name, settings));
  form.addEventListener("input", redraw);
  form.addEventListener("submit", (event) => event.preventDefault());
  // Going back to the page restores the controls without an input event.
  window.addEventListener("pageshow", redraw);
  new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
  new ResizeObserver(redraw).observe(form);
  redraw();
})();
