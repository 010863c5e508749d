// What must wait until the mathematics is typeset.
"use strict";

let readerHasMoved = false;
for (const event of ["wheel", "pointerdown", "keydown"])
  window.addEventListener(event, () => (readerHasMoved = true), { once: true, passive: true });

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  markWideBoxes();
  requestAnimationFrame(() => requestAnimationFrame(returnToTarget));
});

// Typesetting moves whatever a link has just led to.
function returnToTarget() {
  const isNewVisit = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (isNewVisit && !readerHasMoved)
    document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
}

// A table that is only a little too wide is made smaller. Scrolling would show little more.
function shrinkIfNearlyFits(box) {
  const SMALLEST = 0.88;
  const content = box.querySelector(":scope > table, :scope > div > table");
  if (!content) return;
  content.style.zoom = "";
  const scale = (box.clientWidth - 1) / box.scrollWidth;
  if (box.scrollWidth > box.clientWidth + 1 && scale >= SMALLEST) content.style.zoom = 0.99 * scale;
}

// Mark each equation, table and printout that is wider than the page. Phones hide their scroll bars.
function markWideBoxes() {
  const observer = new ResizeObserver((entries) =>
    // The mark changes the box's height, which an observer may not do as it is being told.
    requestAnimationFrame(() => {
      for (const { target: box } of entries) {
        shrinkIfNearlyFits(box);
        const scroller = box.querySelector("mjx-mtable[side] > mjx-table") ?? box;
        const scrolls = scroller.scrollWidth > scroller.clientWidth + 1;
        box.classList.toggle("scrolls", scrolls);
        box.style.setProperty("--visible-width", `${box.clientWidth}px`);
        if (scrolls) scroller.tabIndex = 0;
        else scroller.removeAttribute("tabindex");
      }
    }),
  );
  const tables = ".text_html, .pst-scrollable-table-container, .numbers > div";
  const boxes = `div.math, .cell_output pre, ${tables}`;
  document.querySelectorAll(`article :is(${boxes})`).forEach((box) => observer.observe(box));
}
