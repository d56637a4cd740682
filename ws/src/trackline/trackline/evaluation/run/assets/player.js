// The time slider. Its data is numbers alone; names and events stay in the page, as text.
(() => {
  "use strict";
  const TAIL_S = 60;
  const byId = (id) => document.getElementById(id);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const { boat, traffic, readings, outage_s: outageS } = JSON.parse(byId("player").dataset.run);
  const [map, slider, clockFace] = [document.querySelector(".map"), byId("time"), byId("clock")];
  const durationS = Number(slider.max);
  const [vessels, outputs, events] = [all(".vessel"), all(".reading"), all("#events .seek")];
  const cursors = all(".plot").map(addCursor);
  let timeS = 0;
  let frame = null;
  let latestRow = null;

  function addCursor(plot) {
    const cursor = document.createElementNS(plot.namespaceURI, "line");
    cursor.setAttribute("class", "cursor");
    plot.append(cursor);
    plot.addEventListener("click", (event) => {
      const box = plot.getBoundingClientRect();
      show(((event.x - box.x) / box.width) * durationS);
    });
    return cursor;
  }

  // The last row at or before a time, or -1.
  function rowAt(times, t) {
    let [low, high] = [-1, times.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= t) low = middle;
      else high = middle;
    }
    return low;
  }

  // Across, down and degrees of turn; null where there is no record.
  function poseAt({ t, x, y, turn }, longestStepS) {
    const row = rowAt(t, timeS);
    const next = Math.min(row + 1, t.length - 1);
    const stepS = t[next] - t[row];
    if (row < 0 || (timeS > t[row] + 0.1 && (next === row || stepS > longestStepS))) return null;
    const share = stepS ? (timeS - t[row]) / stepS : 0;
    return [x, y, turn].map((values) => values[row] + share * (values[next] - values[row]));
  }

  function place(element, pose) {
    element.style.visibility = pose ? "" : "hidden";
    if (!pose) return;
    element.setAttribute("transform", `translate(${pose[0]} ${pose[1]})`);
    for (const part of element.querySelectorAll(".turns")) part.setAttribute("transform", `rotate(${pose[2]})`);
  }

  function showBoat() {
    const [pose, row] = [poseAt(boat, outageS), rowAt(boat.t, timeS)];
    const tail = pose ? [`${pose[0]},${pose[1]}`] : [];
    for (let i = row; pose && i >= 0 && boat.t[i] >= timeS - TAIL_S; i--) {
      tail.push(`${boat.x[i]},${boat.y[i]}`);
      if (boat.t[i] - boat.t[i - 1] > outageS) break;
    }
    place(byId("boat"), pose);
    byId("tail").setAttribute("d", pose ? `M${tail.join(" ")}` : "");
    outputs.forEach((output, i) => {
      const value = pose ? readings[i][row] : null;
      output.value = value === null ? "\u2013" : `${value.toFixed(output.dataset.digits)} ${output.dataset.unit}`;
    });
    if (pose) map.dispatchEvent(new CustomEvent("boat", { detail: pose }));
  }

  function showEvent() {
    const latest = events.findLast((event) => Number(event.value) <= timeS);
    latestRow?.classList.remove("latest");
    latestRow = latest?.closest("tr");
    latestRow?.classList.add("latest");
    byId("latest").textContent = latest ? `${latest.textContent} ${latestRow.lastChild.textContent}` : "";
  }

  function clock(seconds) {
    const text = new Date(1000 * Math.round(seconds)).toISOString().slice(14, 19);
    const hours = Math.floor(Math.round(seconds) / 3600);
    return hours ? `${hours}:${text}` : text.replace(/^0/, "");
  }

  function show(t) {
    timeS = Math.min(Math.max(t, 0), durationS);
    slider.value = timeS;
    clockFace.value = `${clock(timeS)} / ${clock(durationS)}`;
    slider.setAttribute("aria-valuetext", clock(timeS));
    map.classList.add("playing");
    showBoat();
    vessels.forEach((vessel, i) => place(vessel, poseAt(traffic[i], Infinity)));
    const across = `${(100 * timeS) / Math.max(durationS, 1)}%`;
    for (const cursor of cursors) {
      Object.entries({ x1: across, x2: across, y1: 4, y2: 160 }).forEach((pair) => cursor.setAttribute(...pair));
    }
    showEvent();
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    byId("play").textContent = "Play";
  }

  function play() {
    let last = null;
    const step = (now) => {
      // A tab that was hidden gets no frames, and must not leap when it is shown again.
      show(timeS + Math.min((now - (last ?? now)) / 1000, 0.5) * Number(byId("rate").value));
      last = now;
      if (timeS < durationS) frame = requestAnimationFrame(step);
      else pause();
    };
    if (timeS >= durationS) timeS = 0;
    byId("play").textContent = "Pause";
    frame = requestAnimationFrame(step);
  }

  function showWhole() {
    pause();
    show(0);
    map.classList.remove("playing");
  }

  slider.addEventListener("input", () => show(Number(slider.value)));
  byId("play").addEventListener("click", () => (frame === null ? play() : pause()));
  byId("whole").addEventListener("click", showWhole);
  for (const button of all(".seek")) {
    button.addEventListener("click", () => {
      show(Number(button.value));
      map.scrollIntoView({ block: "center" });
    });
  }
  byId("player").hidden = false;
  showWhole();
})();
