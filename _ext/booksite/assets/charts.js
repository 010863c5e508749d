// The explorer's three charts. They only draw: every number comes from rentalbook, in data.js.
"use strict";

const explorerCharts = (() => {
  const CLASSES = ["fast", "slow"];
  const { colours } = EXPLORER;
  const periodsOf = (scenario) => scenario.held.fast.map((_, index) => index + 1);

  // Fixed ranges leave a swipe on a phone to scroll the page.
  const axis = { fixedrange: true, automargin: true, zeroline: false, gridcolor: "#8884" };

  // The page's own text colour, so that the charts follow the light and the dark theme.
  const pageStyle = () => getComputedStyle(document.getElementById("explorer"));

  function draw(id, traces, { xaxis, yaxis, ...layout }) {
    const chart = document.getElementById(id);
    const { color, fontFamily } = pageStyle();
    const common = {
      width: chart.clientWidth,
      height: chart.clientHeight,
      font: { color, family: fontFamily, size: 13 },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 48, r: 6, t: 6, b: 42 },
      legend: { orientation: "h", y: 1, yanchor: "bottom", traceorder: "normal", itemclick: false,
        itemdoubleclick: false },
      dragmode: false,
      barmode: "stack",
      xaxis: { ...axis, showgrid: false, ...xaxis },
      yaxis: { ...axis, ...yaxis },
    };
    Plotly.react(chart, traces, { ...common, ...layout }, { displayModeBar: false });
  }

  const title = (text) => ({ title: { text, standoff: 6, font: { size: 13 } } });
  const periodAxis = (periods) => ({ ...title("period"), range: [0.4, periods.length + 0.6] });
  const byPeriod = (x, y, name) => ({
    type: "bar", x, y, name, hovertemplate: `period %{x}<br>${name}: %{y}<extra></extra>`,
  });

  // A panel for each class: side by side, the bars of a long shortage are too thin for a phone.
  function requests(scenario) {
    const periods = periodsOf(scenario);
    const traces = CLASSES.flatMap((name) => {
      const color = colours[name];
      const yaxis = name === "fast" ? "y2" : "y";
      const hatched = { shape: "/", fgcolor: color, fgopacity: 1, size: 5, solidity: 0.35 };
      return [
        {
          ...byPeriod(periods, scenario.accepted[name], `${name}, accepted`),
          yaxis,
          marker: { color, line: { width: 0 } },
        },
        {
          ...byPeriod(periods, scenario.denied[name], `${name}, denied`),
          yaxis,
          marker: { color, line: { width: 0 }, pattern: hatched },
        },
      ];
    });
    draw("explorer-requests", traces, {
      xaxis: periodAxis(periods),
      yaxis: { ...title("slow requests"), domain: [0, 0.46] },
      yaxis2: { ...axis, ...title("fast requests"), domain: [0.54, 1], matches: "y" },
      showlegend: false,
      bargap: periods.length > 25 ? 0 : 0.15,
    });
  }

  function stock(scenario, copies) {
    const periods = periodsOf(scenario);
    const held = ["slow", "fast"].map((name) => ({
      ...byPeriod(periods, scenario.held[name], name),
      marker: { color: colours[name], line: { width: 0 } },
    }));
    const xaxis = periodAxis(periods);
    const limit = {
      name: "stock", mode: "lines", x: xaxis.range, y: [copies, copies], hoverinfo: "skip",
      line: { color: pageStyle().color, width: 1.5 },
    };
    const yaxis = { ...title("copies out"), range: [0, 1.08 * copies] };
    draw("explorer-stock", [...held, limit], { xaxis, yaxis, bargap: 0 });
  }

  function rules(scenario) {
    const shown = scenario.rules.filter((rule) => rule.name !== "optimal");
    const excess = shown.map((rule) => rule.excess ?? 0);
    const bars = {
      type: "bar", orientation: "h", x: excess, y: shown.map((rule) => rule.name),
      text: shown.map((rule) => rule.label), textposition: "outside", constraintext: "none",
      cliponaxis: false, hoverinfo: "skip",
      marker: { color: shown.map((rule) => colours[rule.name]), line: { width: 0 } },
    };
    const range = [0, 1.45 * Math.max(10, ...excess)];
    draw("explorer-rules", [bars], {
      xaxis: { ...title("extra delay (% of the optimum)"), range },
      yaxis: { autorange: "reversed", showgrid: false, ticklabelstandoff: 6, font: { size: 13 } },
    });
  }

  return { requests, stock, rules };
})();
