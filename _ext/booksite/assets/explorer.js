// The explorer: the optimal plan, beside the plan of whichever policy is picked.
"use strict";

Controls.mount("explorer", (part, data) => {
  const NOTHING = { accepted: [], denied: [], held: [] };

  const choices = Charts.ruleRows(part("rules"), data.rules).map((row, index) => {
    const radio = Object.assign(document.createElement("input"), { type: "radio", name: "rule" });
    radio.checked = data.rules[index] === "FCFS";
    row.prepend(radio);
    return radio;
  });

  function drawPlan(box, plan) {
    Charts.requests(box, plan, data, 120);
    Charts.held(box, plan, data, { height: 70, xTitle: "day" });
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
    table.tHead.replaceChildren(row(header, true));
    table.tBodies[0].replaceChildren(...rows.map((cells) => row(cells, false)));
  }

  function tabulate(table, plan) {
    const columns = Charts.CLASSES.flatMap((name) => [
      [`${name}, accepted`, plan[name].accepted, 2],
      [`${name}, denied`, plan[name].denied, 2],
      [`${name}, % of stock`, plan[name].held, 0],
    ]);
    const days = Math.max(...columns.map(([, values]) => values.length));
    const rows = Array.from({ length: days }, (_, index) => [
      index + 1,
      ...columns.map(([, values, digits]) => (values[index] ?? 0).toFixed(digits)),
    ]);
    fillTable(table, ["day", ...columns.map(([heading]) => heading)], rows);
  }

  return (scenario) => {
    const picked = choices.findIndex((radio) => radio.checked);
    const rulePlan = data.plans[scenario.plans[picked]];
    const title = data.rules[picked].replace(/^./, (letter) => letter.toUpperCase());
    part("rule-title").textContent = rulePlan ? title : `${title}: too few copies`;
    part("rule-table").caption.textContent = part("rule-title").textContent;

    Charts.rules(part("rules"), scenario.rules, data, 150);
    const plans = {
      optimal: data.plans[scenario.optimal],
      rule: rulePlan ?? { fast: NOTHING, slow: NOTHING },
    };
    for (const [name, plan] of Object.entries(plans)) {
      drawPlan(part(name), plan);
      tabulate(part(`${name}-table`), plan);
    }
    const delays = scenario.rules.map(([, , delay], index) => [data.rules[index], delay]);
    fillTable(part("delays"), ["policy", "days"], [["optimal", scenario.delay], ...delays]);
  };
});
