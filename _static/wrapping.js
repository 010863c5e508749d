// Mark where text may wrap on a narrow screen. book.css does the wrapping.
"use strict";

// A printed sentence can wrap, but a line that is padded into columns would lose its meaning.
function markSentences(printed) {
  const lines = printed.textContent.split(/(?<=\n)/).map((text) => {
    const line = document.createElement("span");
    line.className = text.includes("  ") ? "line" : "line sentence";
    line.textContent = text;
    return line;
  });
  printed.replaceChildren(...lines);
}

// Or one long name in a table would leave the other columns room for a word on each line.
function allowBreaksInName(name) {
  const parts = name.textContent.split(/(?<=[\w)][./])(?=[A-Za-z])(?!py$)/);
  name.replaceChildren(...parts.flatMap((part) => [document.createElement("wbr"), part]).slice(1));
}

document.addEventListener("DOMContentLoaded", () => {
  const printed = "article .output:is(.stream, .text_plain) pre:not(:has([class]))";
  document.querySelectorAll(printed).forEach(markSentences);
  document.querySelectorAll("article td code span.pre").forEach(allowBreaksInName);
});
