// A link with a button that copies it. It starts with this frame's own address, which is ours even when the page
// around it is another site's.

// Streamlit Community Cloud frames an app under this path.
const INNER_PATH = "/~/+";
const OWN_COMPUTER = /^(localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/;

async function copy(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    return document.execCommand("copy"); // a frame, or a page without HTTPS, has no other way
  }
}

export default function ({ data, parentElement }) {
  const row = parentElement.querySelector(".link-box");
  const [box, button] = row.children;
  box.value = location.origin + (location.pathname.replace(INNER_PATH, "") || "/") + data.ending;
  parentElement.querySelector(".link-note").hidden = !OWN_COMPUTER.test(location.hostname);
  box.onfocus = () => box.select();
  button.textContent = "Copy link";
  button.onclick = async () => {
    button.textContent = (await copy(box)) ? "Copied" : "Press Ctrl+C";
  };
}
