// Draws each map of the section "surfaces" in its own NGL stage, all under one camera and at one enclosed volume.
// The voxels are in the data attributes that SurfacePanel writes.
"use strict";
(() => {
  const CUBIC_ANGSTROM_PER_DALTON = 1.21;
  const ERROR_COLOURS = ["#2166ac", "#92c5de", "#ffffff", "#f4a582", "#b2182b"];

  const section = document.getElementById("surfaces");
  const viewer = section.querySelector(".viewer");
  const contour = section.querySelector("#contour");
  const byError = section.querySelector("#by-error");
  const size = Number(viewer.dataset.size);
  const pixel = Number(viewer.dataset.pixel);
  const favouredView = new NGL.Vector3(...viewer.dataset.axis.split(" ").map(Number));

  function readVolume(base64url) {
    const bytes = atob(base64url.replaceAll("-", "+").replaceAll("_", "/"));
    const voxels = new Float32Array(bytes.length).map((_, i) => bytes.charCodeAt(i));
    const volume = new NGL.Volume("", "", voxels, size, size, size);
    const corner = -pixel * Math.floor(size / 2);
    volume.setMatrix(new NGL.Matrix4().makeScale(pixel, pixel, pixel).setPosition(corner, corner, corner));
    return volume;
  }

  // Voxels are whole numbers, so the level lies between two of them.
  function levelEnclosing(histogram, voxels) {
    let level = histogram.length - 1;
    while (level > 1 && voxels > histogram[level]) {
      voxels -= histogram[level--];
    }
    return level + 0.5 - Math.min(0.99, voxels / Math.max(histogram[level], 1));
  }

  function makePane(element) {
    const stage = new NGL.Stage(element, {
      backgroundColor: "white", cameraType: "orthographic", tooltip: false, fogNear: 100, clipDist: 0,
    });
    if (!stage.viewer.renderer) {
      return null;
    }
    const volume = readVolume(element.dataset.voxels);
    const histogram = new Uint32Array(256);
    volume.data.forEach(value => histogram[value]++);
    return {
      stage,
      histogram,
      component: stage.addComponentFromObject(volume),
      ink: element.dataset.ink,
      error: element.dataset.error && readVolume(element.dataset.error),
    };
  }

  function draw(panes) {
    const enclosed = Number(viewer.dataset.volume) * 2 ** Number(contour.value);
    const kilodaltons = enclosed / CUBIC_ANGSTROM_PER_DALTON / 1000;
    section.querySelector("output").value = `encloses ${Math.round(kilodaltons)} kDa`;
    for (const { component, histogram, ink, error } of panes) {
      const colours = error && byError.checked
        ? { colorScheme: "volume", colorVolume: error, colorScale: ERROR_COLOURS, colorDomain: [0, 255] }
        : { colorValue: ink };
      component.removeAllRepresentations();
      component.addRepresentation("surface", {
        isolevelType: "value",
        isolevel: levelEnclosing(histogram, enclosed / pixel ** 3),
        smooth: 1,
        opaqueBack: false,
        useWorker: false, // The page's policy allows no worker.
        ...colours,
      });
    }
  }

  function camera(position, rotation, distance) {
    return new NGL.Matrix4().compose(position, rotation, new NGL.Vector3(distance, distance, distance));
  }

  function shareCamera(panes) {
    for (const { stage } of panes) {
      stage.mouseControls.remove("clickPick-*");
      stage.viewerControls.signals.changed.add(() => {
        // NGL's own getOrientation() lags behind until the next frame.
        const { position, rotation } = stage.viewerControls;
        const orientation = camera(position, rotation, stage.viewerControls.getCameraDistance());
        for (const other of panes.filter(pane => pane.stage !== stage)) {
          other.stage.viewerControls.orient(orientation, true); // Without a signal, which would come back here.
        }
      });
    }
  }

  // Turns the favoured view to a direction of the screen, and fits the particle into the pane.
  function look({ stage }, direction) {
    const turn = new NGL.Quaternion().setFromUnitVectors(favouredView, new NGL.Vector3(...direction));
    const distance = size * pixel / 2 / Math.tan(stage.getParameters().cameraFov * Math.PI / 360);
    stage.viewerControls.orient(camera(new NGL.Vector3(), turn, distance));
  }

  // A stage takes its size from its element, which must be visible by then.
  viewer.hidden = false;
  const panes = [...viewer.querySelectorAll(".pane")].map(makePane);
  if (panes.includes(null)) {
    viewer.remove();
    return;
  }

  section.querySelector(".still").hidden = true;
  shareCamera(panes);
  draw(panes);
  look(panes[0], [0, 1, 0]);
  contour.addEventListener("input", () => draw(panes));
  byError?.addEventListener("change", () => draw(panes));
  section.querySelector("#from-side").addEventListener("click", () => look(panes[0], [0, 1, 0]));
  section.querySelector("#from-top").addEventListener("click", () => look(panes[0], [0, 0, -1]));
  window.addEventListener("resize", () => panes.forEach(pane => pane.stage.handleResize()));
})();
