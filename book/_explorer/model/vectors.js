// Linear algebra on short real vectors: the counterpart of twdm/arrays.py.

/* exported NULLED, VANISHING, basisOf, combine, dominantInput, dot, norm, projectOut, ridgeResiduals, scale, unit */

/** @typedef {number[]} Vector */

/** A unit vector that a projection shrinks below this length lay in the span that was projected out. */
const VANISHING = 1e-9;
/** An inner product of unit vectors below this is an exact null, and its sign is rounding noise. */
const NULLED = 1e-13;

/** @type {(a: Vector, b: Vector) => number} */
function dot(a, b) {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

/** @type {(vector: Vector) => number} */
function norm(vector) {
  return Math.sqrt(dot(vector, vector));
}

/** @type {(weight: number, vector: Vector) => Vector} */
function scale(weight, vector) {
  const scaled = vector.slice();
  for (let n = 0; n < scaled.length; n++) scaled[n] *= weight;
  return scaled;
}

/** Σ_p weight_p · vector_p. @type {(weights: number[], vectors: Vector[]) => Vector} */
function combine(weights, vectors) {
  const sum = scale(weights[0], vectors[0]);
  for (let p = 1; p < vectors.length; p++) addTo(sum, weights[p], vectors[p]);
  return sum;
}

/** v/‖v‖, or zero where ‖v‖ does not exceed the floor. @type {(vector: Vector, floor?: number) => Vector} */
function unit(vector, floor = 0) {
  const length = norm(vector);
  return scale(length > floor ? 1 / length : 0, vector);
}

/**
 * What is left of a vector outside the span of orthonormal axes.
 * @type {(vector: Vector, axes: Vector[]) => Vector}
 */
function projectOut(vector, axes) {
  const rest = vector.slice();
  // The second pass removes what rounding left behind when most of the vector cancels.
  for (let pass = 0; pass < 2; pass++) {
    for (const axis of axes) addTo(rest, -dot(axis, rest), axis);
  }
  return rest;
}

/** Orthonormal axes for the span of some unit vectors. @type {(directions: Vector[]) => Vector[]} */
function basisOf(directions) {
  const axes = directions.slice(0, 1);
  for (const direction of directions.slice(1)) {
    const rest = projectOut(direction, axes);
    if (norm(rest) > VANISHING) axes.push(unit(rest));
  }
  return axes;
}

/**
 * Gram–Schmidt residuals of the columns of [A; I]. With C = I + Σ_{q<p} a_q a_qᵀ, residual p starts with
 * C⁻¹a_p, and has squared length 1 + a_pᵀC⁻¹a_p. Forming C would lose the identity at high SNR.
 * @type {(columns: Vector[]) => Vector[]}
 */
function ridgeResiduals(columns) {
  /** @type {Vector[]} */
  const axes = [];
  return columns.map((column, p) => {
    const extended = column.slice();
    for (let q = 0; q < columns.length; q++) extended.push(p === q ? 1 : 0);
    const residual = projectOut(extended, axes);
    axes.push(unit(residual));
    return residual;
  });
}

/**
 * The unit x that maximises ‖Ax‖. Pairs of columns are rotated until all are orthogonal (one-sided Jacobi):
 * the longest is then Ax, and the same rotations have turned a column of I into x.
 * @type {(columns: Vector[]) => Vector}
 */
function dominantInput(columns) {
  const outputs = columns.map((column) => column.slice());
  const inputs = columns.map((_, p) => columns.map((_, q) => (p === q ? 1 : 0)));
  const total = outputs.reduce((sum, column) => sum + dot(column, column), 0);
  for (let settled = false; !settled; ) {
    settled = true;
    for (let p = 0; p < outputs.length; p++) {
      for (let q = 0; q < p; q++) {
        const [a, b] = [outputs[p], outputs[q]];
        const overlap = dot(a, b);
        if (Math.abs(overlap) > 1e-15 * total) {
          const angle = Math.atan((2 * overlap) / (dot(a, a) - dot(b, b))) / 2;
          rotate(a, b, angle);
          rotate(inputs[p], inputs[q], angle);
          settled = false;
        }
      }
    }
  }
  const lengths = outputs.map(norm);
  return inputs[lengths.indexOf(Math.max(...lengths))];
}

/** @type {(sum: Vector, weight: number, vector: Vector) => void} */
function addTo(sum, weight, vector) {
  for (let n = 0; n < sum.length; n++) sum[n] += weight * vector[n];
}

/** @type {(a: Vector, b: Vector, angle: number) => void} */
function rotate(a, b, angle) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let n = 0; n < a.length; n++) {
    const first = a[n];
    a[n] = cos * first + sin * b[n];
    b[n] = cos * b[n] - sin * first;
  }
}
