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

// Mark each equation and table that is wider than the page. Phones hide their scroll bars.
function markWideBoxes() {
  const observer = new ResizeObserver((entries) =>
    // The mark changes the box's height, which an observer may not do as it is being told.
    requestAnimationFrame(() => {
      for (const { target: box } of entries) {
        const scroller = box.querySelector("mjx-mtable[side] > mjx-table") ?? box;
        const scrolls = scroller.scrollWidth > scroller.clientWidth + 1;
        box.classList.toggle("scrolls", scrolls);
        box.style.setProperty("--visible-width", `${box.clientWidth}px`);
        if (scrolls) scroller.tabIndex = 0;
        else scroller.removeAttribute("tabindex");
      }
    }),
  );
  const boxes = "div.math, .text_html, .pst-scrollable-table-container, .numbers > div";
  document.querySelectorAll(`article :is(${boxes})`).forEach((box) => observer.observe(box));
}
