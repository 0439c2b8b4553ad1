// Requests to the process that has the workbook. Each carries the key in a header.

export class Refusal extends Error {}
export class Stopped extends Error {}

// The key leaves the address bar, and lasts as long as this tab.
export function readFragment() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  if (fragment.has("key")) sessionStorage.setItem("key", fragment.get("key"));
  return fragment.get("view") ?? "";
}

function ended(title, advice) {
  dispatchEvent(new CustomEvent("ended", { detail: { title, advice } }));
  return new Refusal(title);
}

export async function ask(name, body = {}, isLastTry = false) {
  const again = "Open the panel again from the ribbon, or with the command cgesheet open.";
  let response;
  try {
    response = await fetch(`api/${name}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", "X-Panel-Key": sessionStorage.getItem("key") ?? "" },
      body: JSON.stringify(body),
    });
  } catch {
    if (isLastTry) throw ended("The panel has ended", `What you kept or saved is in the workbook. ${again}`);
    // A connection also breaks when the computer wakes, or changes its network.
    await ask("hello", {}, true);
    throw new Refusal("The connection to the panel broke. Look at the workbook, and try again.");
  }
  if (response.status === 403) throw ended("This page does not have the panel's key", again);
  if (!response.ok) throw new Refusal(`The request was refused: ${response.statusText}.`);
  const answer = await response.json();
  if (answer.error) throw new Refusal(answer.error);
  return answer;
}

// A job that is stopped too late still gives its result, since it may have written it.
export async function run(verb, options = {}, { onLine, signal } = {}) {
  let answer = await ask("start", { verb, options });
  const job = answer.job;
  const stop = () => ask("stop", { job }).catch(() => {});
  if (job && signal?.aborted) stop();
  else if (job) signal?.addEventListener("abort", stop);
  while (answer.job) {
    onLine?.(answer.line);
    answer = await ask("wait", { job });
  }
  if (answer.stopped) throw new Stopped("Stopped. Nothing was written.");
  return answer.result;
}
