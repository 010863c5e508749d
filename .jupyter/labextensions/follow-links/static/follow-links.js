// JupyterLab opens the file that a link names, but looks for the place before MyST has drawn it.
"use strict";

(() => {
  const TICK = 200; // milliseconds
  const MOST_TICKS = 150;
  const STEADY_TICKS = 10;
  let latestLink;

  const slug = (heading) =>
    heading.textContent
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_\- ]/gu, "")
      .replaceAll(" ", "-");

  function find(panel, name) {
    const labelled = panel.node.querySelector(`.myst [id="${CSS.escape(name)}"]`);
    const headings = [...panel.node.querySelectorAll(".myst .heading-text")];
    // Of several labels on one thing, MyST keeps one. The others lead to the cell.
    const cells = panel.content.widgets ?? [];
    const cell = cells.find((each) => each.model?.sharedModel.source.includes(`(${name})=`));
    const drawn = cell?.node.querySelector(".myst:has(p)");
    return labelled ?? headings.find((heading) => slug(heading) === name) ?? drawn;
  }

  // The place moves while the cells above it are drawn, so follow it until it stays put.
  async function follow(app, link) {
    const isInThisFile = link.getAttribute("href").startsWith("#");
    const name = decodeURIComponent(link.hash.slice(1));
    let steady = 0;
    for (let tick = 0; tick < MOST_TICKS && steady < STEADY_TICKS; tick++) {
      await new Promise((resolve) => setTimeout(resolve, TICK));
      if (link !== latestLink) return;
      const panel = app.shell.currentWidget;
      const isOpen = isInThisFile || link.pathname.endsWith(`/${panel?.title.label}`);
      const place = isOpen && find(panel, name);
      if (!place) continue;
      const before = place.getBoundingClientRect().top;
      place.scrollIntoView({ behavior: "instant" });
      steady = place.getBoundingClientRect().top === before ? steady + 1 : 0;
    }
  }

  function activate(app) {
    // The reader has taken over.
    for (const event of ["wheel", "pointerdown", "keydown"])
      document.addEventListener(event, () => (latestLink = null), { capture: true, passive: true });
    const onClick = (event) => {
      latestLink = event.target.closest(".myst a[href*='#']");
      if (latestLink?.origin === location.origin) follow(app, latestLink);
    };
    document.addEventListener("click", onClick, { capture: true });
  }

  // The form that JupyterLab expects of an extension, written out to need no build step.
  const plugin = { id: "follow-links:plugin", autoStart: true, activate };
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["follow-links"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
