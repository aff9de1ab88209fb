// Pressing a Download just after typing sends what was typed, and so its link is about to be
// replaced. This waits for the new one, or for a few seconds if the kernel has gone.
if (!window.demolabDownloads) {
  window.demolabDownloads = true;
  addEventListener("mousedown", ({ target }) => {
    const link = target.closest?.(".dl-download a");
    if (!link) return;
    const [box, home] = [document.activeElement, link.closest(".dl-download")];
    function wait() {
      link.onclick = () => false;
      const watch = new MutationObserver(follow);
      const timer = setTimeout(follow, 3000);
      watch.observe(home, { childList: true, subtree: true });
      function follow() {
        watch.disconnect();
        clearTimeout(timer);
        link.onclick = null;
        home.querySelector("a").click();
      }
    }
    box.addEventListener("change", wait);
    setTimeout(() => box.removeEventListener("change", wait));
  }, { capture: true });
}
