// Pan and zoom. Without this script the map is a still picture of the whole run.
(() => {
  "use strict";
  const map = document.querySelector(".map");
  const { width, height } = map.viewBox.baseVal;
  const [scale, maxZoom, margin] = [map.dataset.scale, map.dataset.zoom, map.dataset.margin].map(Number);
  const pointers = new Map();
  const clamp = (value, low, high) => Math.max(Math.min(value, high), low);
  let [x, y, zoom] = [width / 2, height / 2, 1];

  const fitted = () => Math.max(width / map.clientWidth, height / map.clientHeight);
  const unitsPerPixel = () => fitted() / zoom;

  function draw() {
    if (!map.clientWidth) return;
    const k = unitsPerPixel();
    const [wide, tall] = [map.clientWidth * k, map.clientHeight * k];
    x = clamp(x, wide / 2 - margin, width + margin - wide / 2);
    y = clamp(y, tall / 2 - margin, height + margin - tall / 2);
    const [left, top] = [x - wide / 2, y - tall / 2];
    map.setAttribute("viewBox", `${left} ${top} ${wide} ${tall}`);
    map.style.setProperty("--k", k);
    map.classList.toggle("small", k > 1.6);
    map.classList.toggle("close", k < 0.3);
    map.classList.toggle("zoomed", zoom > 1);
    map.querySelector("#north").setAttribute("transform", `translate(${left + wide - 26 * k} ${top + 23 * k})`);
    drawBar(left + 20 * k, top + tall - 18 * k, k / scale);
  }

  function drawBar(left, bottom, metresPerPixel) {
    const bar = map.querySelector("#bar");
    const least = 60 * metresPerPixel;
    const metres = [1, 2, 5, 10].map((step) => step * 10 ** Math.floor(Math.log10(least))).find((m) => m >= least);
    bar.setAttribute("transform", `translate(${left} ${bottom})`);
    bar.querySelector("path").setAttribute("d", `M0,-6v6h${metres / metresPerPixel}v-6`);
    bar.querySelector("text").setAttribute("x", metres / metresPerPixel / 2);
    bar.querySelector("text").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  }

  // The place under `at`, or else the middle, stays where it is.
  function zoomBy(factor, at) {
    const box = map.getBoundingClientRect();
    const before = unitsPerPixel();
    const widest = Math.max(map.clientWidth / (width + 2 * margin), map.clientHeight / (height + 2 * margin));
    zoom = clamp(zoom * factor, Math.min(fitted() * widest, 1), maxZoom * fitted());
    if (at) {
      x += (at.x - box.x - box.width / 2) * (before - unitsPerPixel());
      y += (at.y - box.y - box.height / 2) * (before - unitsPerPixel());
    }
    draw();
  }

  function moveBy(across, down) {
    x -= across * unitsPerPixel();
    y -= down * unitsPerPixel();
    draw();
  }

  function fit() {
    [x, y, zoom] = [width / 2, height / 2, 1];
    draw();
  }

  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.x, y: event.y });
  });
  map.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    const apart = (pointer) => Math.max(Math.hypot(pointer.x - other.x, pointer.y - other.y), 1);
    if (other) zoomBy(apart(event) / apart(last), other);
    else moveBy(event.x - last.x, event.y - last.y);
    pointers.set(event.pointerId, { x: event.x, y: event.y });
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    map.addEventListener(ending, (event) => pointers.delete(event.pointerId));
  }
  map.addEventListener("wheel", (event) => {
    // Until the map is clicked, the wheel goes on scrolling the page.
    if (!event.ctrlKey && document.activeElement !== map) return;
    event.preventDefault();
    zoomBy(2 ** clamp(-event.deltaY / (event.deltaMode ? 6 : 200), -1, 1), event);
  }, { passive: false });
  map.addEventListener("dblclick", (event) => zoomBy(2, event));
  const keys = {
    ArrowLeft: () => moveBy(60, 0), ArrowRight: () => moveBy(-60, 0),
    ArrowUp: () => moveBy(0, 60), ArrowDown: () => moveBy(0, -60),
    "+": () => zoomBy(2), "-": () => zoomBy(0.5), 0: fit,
  };
  map.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  for (const button of document.querySelectorAll(".zoom button")) {
    button.addEventListener("click", keys[button.value]);
  }
  // The player's word that the boat has moved: a map that is zoomed in keeps it in sight.
  map.addEventListener("boat", ({ detail: [boatX, boatY] }) => {
    const [wide, tall] = [map.clientWidth, map.clientHeight].map((side) => 0.45 * side * unitsPerPixel());
    if (zoom > 1 && !pointers.size && (Math.abs(boatX - x) > wide || Math.abs(boatY - y) > tall)) {
      [x, y] = [boatX, boatY];
      draw();
    }
  });

  map.style.aspectRatio = `${width} / ${height}`;
  map.classList.add("live");
  document.querySelector(".zoom").hidden = false;
  new ResizeObserver(draw).observe(map);
  draw();
})();
