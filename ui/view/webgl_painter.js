// Paints thousands of clients as points and their ties as lines, in two WebGL calls. A negative radius is a square's.
const VERTEX_SHADER = `
  attribute vec2 place; attribute vec4 colour; attribute float radius;
  uniform vec2 centre, stretch; uniform float scale; varying vec4 tint; varying float square;
  void main() {
    gl_Position = vec4((place - centre) * stretch, 0.0, 1.0);
    gl_PointSize = max(2.0 * abs(radius) * scale, 2.5);
    square = float(radius < 0.0);
    tint = colour;
  }`;
const FRAGMENT_SHADER = `
  precision mediump float; uniform bool discs; varying vec4 tint; varying float square;
  void main() {
    float alpha = tint.a * (discs && square < 0.5 ? 1.0 - smoothstep(0.42, 0.52, length(gl_PointCoord - 0.5)) : 1.0);
    gl_FragColor = vec4(tint.rgb * alpha, alpha);
  }`;

class WebGlPainter {
  constructor(layer, structure) {
    this.structure = structure;
    this.canvas = element("canvas", "net-layer", layer);
    this.canvas.style.cssText = "width: 100%; height: 100%";
    const gl = (this.gl = this.canvas.getContext("webgl", { preserveDrawingBuffer: true, antialias: false }));
    if (!gl) {
      layer.textContent = "A network this large needs WebGL, which this browser has turned off.";
      return;
    }
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    this.buffers = {};
  }

  // Clients come first in each buffer, smallest first so that hubs lie on top; then two vertices for each tie.
  paint(colours, radii, lit) {
    if (!this.gl) return;
    const { x, y, sources, targets, outside } = this.structure;
    const order = x.map((_, client) => client).sort((a, b) => radii[a] - radii[b]);
    const vertices = order.concat(sources.flatMap((source, tie) => [source, targets[tie]]));
    const places = new Float32Array(2 * vertices.length);
    const tints = new Float32Array(4 * vertices.length);
    vertices.forEach((client, vertex) => {
      const isTie = vertex >= order.length;
      const rgb = parseInt((isTie ? "#8a8f98" : colours[client]).slice(1), 16);
      const alpha = isTie ? 0.07 : lit && !lit[client] ? 0.08 : 1;
      places.set([x[client], y[client]], 2 * vertex);
      tints.set([(rgb >> 16) / 255, ((rgb >> 8) & 255) / 255, (rgb & 255) / 255, alpha], 4 * vertex);
    });
    this.fill("place", 2, places);
    this.fill("colour", 4, tints);
    this.fill("radius", 1, Float32Array.from(vertices, (client) => radii[client] ** 2 / (outside[client] ? -7 : 7)));
    this.painted = true;
  }

  fill(name, width, values) {
    const gl = this.gl;
    const slot = gl.getAttribLocation(this.program, name);
    gl.bindBuffer(gl.ARRAY_BUFFER, (this.buffers[name] ??= gl.createBuffer()));
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
    gl.enableVertexAttribArray(slot);
    gl.vertexAttribPointer(slot, width, gl.FLOAT, false, 0, 0);
  }

  look(camera, width, height) {
    if (!this.painted) return;
    const gl = this.gl;
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    resize(this.canvas, width, height);
    gl.viewport(0, 0, this.canvas.width, this.canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.uniform2f(uniform("centre"), camera.x, camera.y);
    gl.uniform2f(uniform("stretch"), (2 * camera.scale) / width, (-2 * camera.scale) / height);
    gl.uniform1f(uniform("scale"), camera.scale * devicePixelRatio);
    gl.uniform1i(uniform("discs"), 0);
    gl.drawArrays(gl.LINES, this.structure.x.length, 2 * this.structure.sources.length);
    gl.uniform1i(uniform("discs"), 1);
    gl.drawArrays(gl.POINTS, 0, this.structure.x.length);
  }

  destroy() {
    this.canvas.remove();
  }
}
