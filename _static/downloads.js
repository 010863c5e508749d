// The download buttons save their files. The theme's would show them in a new tab.
"use strict";

// A page opened from a folder may neither download nor fetch a file, but it may run a script.
// So each notebook comes as a script too, which calls this.
function saveNotebook(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

function saveByScript(event) {
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${event.currentTarget.href}.js`;
  document.head.append(script);
}

document.addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
    link.download = link.pathname.split("/").pop();
    if (location.protocol === "file:" && link.download.endsWith(".ipynb"))
      link.addEventListener("click", saveByScript);
  }
});
