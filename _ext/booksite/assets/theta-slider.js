// The deterministic chapter's slider: the best plan for each number of slow loans in the first round.
"use strict";

Controls.mount("theta-slider", (part, data) => (scenario, theta) => {
  const panels = Charts.requests(part("plan"), scenario.plan, data, 72, "day");
  for (const panel of panels) panel.mark(data.m_fast + 0.5);

  const thetas = data.delays.map(([loans]) => loans);
  const delays = data.delays.map(([, delay]) => delay);
  const [least, most] = [Math.min(...delays), Math.max(...delays)];
  Charts.curve(part("delays"), data.delays, theta, {
    name: "delays",
    title: "total delay (days)",
    height: 178,
    xRange: [thetas[0] - 0.6, thetas.at(-1) + 0.6],
    xTicks: thetas,
    xTitle: "slow loans in the first round, Θ",
    yRange: [least - 0.15 * (most - least), most + 0.2 * (most - least)],
  }).mark(data.best, "θ*");
});
