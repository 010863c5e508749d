// A tap on a figure shows it large enough to read on a phone, and another tap puts it away.
"use strict";

function enlarge(figure) {
  const dialog = document.createElement("dialog");
  dialog.className = "enlarged";
  dialog.innerHTML = "<button>Close</button><img>";
  Object.assign(dialog.querySelector("img"), { src: figure.src, alt: figure.alt });
  dialog.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

document.addEventListener("DOMContentLoaded", () => {
  for (const figure of document.querySelectorAll("article figure img")) {
    figure.tabIndex = 0;
    figure.addEventListener("click", () => enlarge(figure));
    figure.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      // Or the same key would press the dialog's button.
      event.preventDefault();
      enlarge(figure);
    });
  }
});
