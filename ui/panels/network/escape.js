// A download button gives up the focus while its file is made, and the dialog then no longer hears Escape.
function closeDialog({ key }) {
  if (key === "Escape" && document.activeElement === document.body) {
    document.querySelector('[role="dialog"] button[aria-label="Close"]')?.click();
  }
}

export default function () {
  document.addEventListener("keydown", closeDialog);
  return () => document.removeEventListener("keydown", closeDialog);
}
