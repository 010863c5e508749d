// Small SVG charts. They only draw: every number comes from rentalbook, when the book is built.
// The axes fit every setting at once, so that only the data move with a slider.
"use strict";

const Charts = (() => {
  const CLASSES = ["fast", "slow"];
  const MARGIN = { left: 36, right: 8, top: 26 };
  let hatches = 0;

  function add(parent, tag, attributes, text) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return parent.appendChild(element);
  }

  const scale = ([low, high], from, to) => (value) =>
    from + ((value - low) / (high - low)) * (to - from);

  // A few round numbers in a range.
  function ticks([low, high]) {
    const power = 10 ** Math.floor(Math.log10((high - low) / 4));
    const step = power * [1, 2, 5, 10].find((times) => (high - low) / (times * power) <= 4);
    const [first, last] = [Math.ceil(low / step), Math.floor(high / step)];
    const tick = (_, index) => Number(((first + index) * step).toPrecision(6));
    return Array.from({ length: last - first + 1 }, tick);
  }

  // Adds empty axes to `box`. The x axis is labelled only if it has a title.
  function axes(box, { name, title, height, xRange, xTicks, xTitle, yRange }) {
    const width = box.clientWidth;
    const base = MARGIN.top + height;
    const svg = add(box, "svg", { width, height: base + (xTitle ? 38 : 8), "data-chart": name });
    const x = scale(xRange, MARGIN.left, width - MARGIN.right);
    const y = scale(yRange, base, MARGIN.top);
    const across = (level) => ({ x1: MARGIN.left, x2: width - MARGIN.right, y1: level, y2: level });
    add(svg, "text", { x: 0, y: 13 }, title);
    for (const tick of ticks(yRange)) {
      add(svg, "line", { class: "grid", "data-tick": tick, ...across(y(tick)) });
      add(svg, "text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, tick);
    }
    add(svg, "line", across(base));
    const centred = (at, level, text) =>
      add(svg, "text", { x: at, y: level, "text-anchor": "middle" }, text);
    if (xTitle) {
      for (const tick of xTicks) centred(x(tick), base + 16, tick);
      centred((MARGIN.left + width) / 2, base + 33, xTitle);
    }
    const mark = (at, label = "") => {
      add(svg, "line", { class: "mark", x1: x(at), x2: x(at), y1: MARGIN.top - 4, y2: base });
      add(svg, "text", { x: x(at) + 5, y: MARGIN.top + 13 }, label);
    };
    return { svg, x, y, mark };
  }

  function dayAxes(box, days, options) {
    const all = Array.from({ length: days }, (_, index) => index + 1);
    const xTicks = all.filter((day) => days <= 12 || day === 1 || day % 5 === 0);
    return axes(box, { xRange: [0.5, days + 0.5], xTicks, ...options });
  }

  function hatch(svg, colour) {
    const id = `hatch-${hatches++}`;
    const tile = { width: 4, height: 4, patternUnits: "userSpaceOnUse" };
    const pattern = add(svg, "pattern", { id, ...tile, patternTransform: "rotate(45)" });
    add(pattern, "rect", { width: 1.4, height: 4, fill: colour });
    return `url(#${id})`;
  }

  function stack({ svg, x, y }, layers, barWidth) {
    const below = [];
    for (const { name, values, fill } of layers) {
      const layer = add(svg, "g", { fill, "data-layer": name });
      values.forEach((value, index) => {
        const bottom = below[index] ?? 0;
        const bar = add(layer, "rect", {
          x: x(index + 1 - barWidth / 2),
          width: x(barWidth) - x(0),
          y: y(bottom + value),
          height: y(0) - y(value),
        });
        add(bar, "title", {}, `${name}: ${value}`);
        below[index] = bottom + value;
      });
    }
  }

  // A panel for each class: side by side, the bars of a long shortage are too thin for a phone.
  function requests(box, plan, { days, colours, tallest }, height, xTitle) {
    box.replaceChildren();
    return CLASSES.map((name) => {
      const panel = dayAxes(box, days, {
        name,
        title: `${name} requests`,
        height,
        yRange: [0, tallest[name]],
        xTitle: name === CLASSES.at(-1) && xTitle,
      });
      const layers = [
        { name: "accepted", values: plan[name].accepted, fill: colours[name] },
        { name: "denied", values: plan[name].denied, fill: hatch(panel.svg, colours[name]) },
      ];
      stack(panel, layers, 0.82);
      return panel;
    });
  }

  function held(box, plan, { days, colours }, options) {
    const title = "copies out (% of the stock)";
    const panel = dayAxes(box, days, { name: "held", title, yRange: [0, 100], ...options });
    const layer = (name) => ({ name, values: plan[name].held, fill: colours[name] });
    stack(panel, ["slow", "fast"].map(layer), 1);
  }

  // A line through `points`, with a ring and a label on the one at `chosen`.
  function curve(box, points, chosen, options) {
    box.replaceChildren();
    const panel = axes(box, options);
    const { svg, x, y } = panel;
    add(svg, "polyline", { points: points.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") });
    for (const [a, b] of points) {
      add(svg, "circle", { cx: x(a), cy: y(b), r: 3 });
      if (a !== chosen) continue;
      add(svg, "circle", { class: "chosen", cx: x(a), cy: y(b), r: 7 });
      add(svg, "text", { x: x(a), y: y(b) - 13, "text-anchor": "middle" }, b);
    }
    return panel;
  }

  // Rows of HTML and not SVG, so that the explorer can make each a radio button.
  function rules(list, rows, { rules: names, colours }, longest) {
    rows.forEach(([excess, label], index) => {
      const row = list.children[index];
      const bar = row.querySelector(".bar");
      bar.style.width = `${Math.min(100, (100 * excess) / longest)}%`;
      bar.style.background = colours[names[index]];
      bar.classList.toggle("cut", excess > longest);
      row.querySelector(".value").textContent = label;
    });
  }

  function ruleRows(list, names) {
    return names.map((name) => {
      const row = list.appendChild(document.createElement("label"));
      row.innerHTML = `<span class="name"></span>
        <span class="track"><span class="bar"></span></span> <span class="value"></span>`;
      row.firstChild.textContent = name;
      return row;
    });
  }

  return { CLASSES, requests, held, curve, rules, ruleRows };
})();
