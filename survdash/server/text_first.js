// Streamlit sends an edit from a timer, but asks for a download at once. After a tap, or in a busy
// browser, the request would overtake the text. So a click that ends an edit waits for that timer.
if (!window.survdashTextFirst) {
  window.survdashTextFirst = true;
  const nextTimer = () => new Promise((done) => setTimeout(done));
  let sending = null;

  document.addEventListener("focusout", (event) => {
    if (!event.target.matches("input, textarea")) return;
    // Twice, because Streamlit sets its timer after this one.
    const sent = nextTimer().then(nextTimer).then(() => {
      if (sending === sent) sending = null;
    });
    sending = sent;
  }, true);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-testid=stDownloadButton] button");
    if (!button || !sending) return;
    event.stopPropagation();
    sending.then(() => button.click());
  }, true);
}
