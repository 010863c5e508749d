// The first page's slider: whom to favour, as the stock grows.
"use strict";

Controls.mount("stock-slider", (part, data) => {
  Charts.ruleRows(part("rules"), data.rules);
  return (scenario) => {
    Charts.rules(part("rules"), scenario.rules, data, 200);
    Charts.requests(part("plan"), scenario.plan, data, 75, "day");
  };
});
