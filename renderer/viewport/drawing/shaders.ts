import { channelsOf, COLOR_MAP } from './palette'

export const ATTRIBUTES = ['position', 'normal', 'displacement']

export const UNIFORMS = [
  ...['world', 'view', 'viewProjection', 'exaggeration', 'depthBias', 'color', 'section', 'shading'],
  ...['contourOrigin', 'contourScale', 'gridOrigin', 'gridScale'],
]

export const vertexSource = /* glsl */ `
precision highp float;
attribute vec3 position;
attribute vec3 normal;
#ifdef DISPLACED
attribute vec3 displacement;
#endif
uniform mat4 world;
uniform mat4 view;
uniform mat4 viewProjection;
uniform float exaggeration;
uniform float depthBias;
varying vec3 restPosition;
varying vec3 viewNormal;

void main() {
  vec3 moved = position;
#ifdef DISPLACED
  moved += exaggeration * displacement;
#endif
  restPosition = position;
  viewNormal = mat3(view) * mat3(world) * normal;
  gl_Position = viewProjection * world * vec4(moved, 1.0);
  gl_Position.z -= depthBias;
}`

const stops = COLOR_MAP.map((color) => `vec3(${channelsOf(color).map((channel) => channel.toFixed(4))})`)
const steps = `${stops.length - 1}.0`

export const fragmentSource = /* glsl */ `
precision highp float;
uniform vec4 color;
uniform float shading;
varying vec3 restPosition;
varying vec3 viewNormal;
#ifdef SECTION
uniform vec4 section;
#endif
#ifdef GRID
uniform vec3 gridOrigin;
uniform vec3 gridScale;
#endif
#ifdef CONTOUR
uniform highp sampler3D contour;
uniform vec3 contourOrigin;
uniform vec3 contourScale;

vec3 colorMap(float fraction) {
  float along = fraction * ${steps};
  vec3 mixed = ${stops[0]};
${stops.map((stop, i) => (i === 0 ? '' : `  mixed = mix(mixed, ${stop}, clamp(along - ${i - 1}.0, 0.0, 1.0));`)).join('\n')}
  return mixed;
}
#endif

void main() {
#ifdef SECTION
  if (dot(section.xyz, restPosition) > section.w) discard;
#endif
  vec3 base = color.rgb;
#ifdef CONTOUR
  vec2 texel = texture(contour, (restPosition - contourOrigin) * contourScale).rg;
#endif
#ifdef COLORED
  if (texel.g > 0.02) base = colorMap(texel.r / texel.g);
#endif
#ifdef GRID
  vec3 cell = (restPosition - gridOrigin) * gridScale;
  vec3 perPixel = fwidth(cell);
  // An axis along which the face does not run has no lines, and lines closer than a few pixels fade.
  vec3 line = (1.0 - min(abs(fract(cell - 0.5) - 0.5) / max(perPixel, 1e-6), 1.0)) * step(1e-4, perPixel);
  line *= 1.0 - smoothstep(0.2, 0.5, perPixel);
  base *= 1.0 - 0.45 * max(line.x, max(line.y, line.z));
#endif
  // The lights move with the viewer. A face seen square on keeps its own colour, and so matches the legend.
  vec3 facing = normalize(viewNormal);
  if (facing.z < -0.3) facing = -facing;
  float key = max(dot(facing, vec3(-0.37, 0.62, 0.69)), 0.0);
  float light = 0.47 + 0.42 * key + 0.24 * max(facing.z, 0.0) + 0.09 * facing.y + 0.07 * max(facing.x, 0.0);
  float gloss = 0.1 * pow(max(dot(facing, vec3(-0.25, 0.42, 0.872)), 0.0), 36.0);
  gl_FragColor = vec4(mix(base, base * light + gloss, shading), color.a);
#ifdef FADING
  gl_FragColor.a = texel.g;
#endif
}`
