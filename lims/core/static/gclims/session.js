// The idle time-out, in the page. Typing counts as activity, and what was typed outlives the session.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const notice = document.getElementById("logged-out");
  if (!notice) return;
  const { url, user, seconds } = notice.dataset;
  const pause = (seconds * 1000) / 30;
  // A form that came back with an error or a preview holds typing already.
  let [told, ends, typed, timer] = [Date.now(), 0, "unsaved" in notice.dataset, 0];

  const expectEnd = (left) => {
    ends = Date.now() + left * 1000;
    clearTimeout(timer);
    timer = setTimeout(check, Math.min(Math.max(left, 0) + 1, 86400) * 1000);
  };
  // The workbench says that it has unsaved edits by objecting to being left.
  const unsaved = () => typed || !dispatchEvent(new Event("beforeunload", { cancelable: true }));
  const ended = () => (unsaved() ? notice.open || notice.showModal() : location.reload());

  // Returns whether this page's user is logged in, as far as is known.
  async function check(active = false) {
    const headers = active ? {} : { "X-Background": "yes" };
    const response = await fetch(url, { headers, redirect: "manual" }).catch(() => null);
    if (response?.type === "opaqueredirect") return void ended();
    if (!response?.ok) return expectEnd(pause / 1000), true;
    const session = await response.json();
    if (session.user !== user) return void ended(); // one person's typing is not sent in another's name
    document.querySelectorAll("[name=csrfmiddlewaretoken]").forEach((field) => (field.value = session.csrf));
    document.querySelectorAll("[data-token]").forEach((part) => (part.dataset.token = session.csrf));
    notice.close();
    expectEnd(session.seconds);
    return true;
  }

  for (const kind of ["keydown", "pointerdown", "wheel"]) {
    document.addEventListener(kind, () => {
      if (Date.now() - told < pause) return;
      told = Date.now();
      check(true);
    }, { capture: true, passive: true });
  }
  document.addEventListener("input", (event) => (typed ||= event.target.form?.method === "post"));
  addEventListener("focus", () => (notice.open || unsaved()) && check());
  notice.querySelector("button").addEventListener("click", () => check());
  notice.addEventListener("cancel", (event) => event.preventDefault());

  // A computer that has slept has missed its timer.
  document.addEventListener("submit", async (event) => {
    if (Date.now() < ends || event.target.method !== "post") return;
    event.preventDefault();
    if (!(await check(true))) return;
    ends = Math.max(ends, Date.now() + pause);
    setTimeout(() => event.target.requestSubmit(event.submitter));
  }, { capture: true });

  // A poll that finds the session gone would reload the page.
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (event.detail.xhr.status !== 401) return;
    event.preventDefault();
    ended();
  });
  expectEnd(seconds - pause / 2000); // the server notes activity only now and then
});
