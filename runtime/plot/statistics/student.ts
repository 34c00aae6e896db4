const STEPS = 4000;

/**
 * The t such that Student's distribution has `level` of its mass between -t and t. With t = sqrt(df) tan(angle), the
 * density is proportional to cos(angle) ** (df - 1), which is smooth enough for Simpson's rule and needs no gamma.
 */
export function studentQuantile(level: number, df: number): number {
  const density = (angle: number): number =>
    df === 1 ? 1 : Math.exp(((df - 1) / 2) * Math.log1p(-(Math.sin(angle) ** 2)));
  const mass = (to: number): number => {
    let sum = density(0) + density(to);
    for (let i = 1; i < STEPS; i++) sum += (i % 2 ? 4 : 2) * density((to * i) / STEPS);
    return (sum * to) / (3 * STEPS);
  };
  const wanted = level * mass(Math.min(Math.PI / 2, 14 / Math.sqrt(df)));
  // The mass is concave in the angle, so Newton's steps from 0 rise to the root and never pass it.
  let angle = 0;
  for (let rounds = 0, step = 1; rounds < 60 && step > angle * 1e-14; rounds++) {
    angle += step = (wanted - mass(angle)) / density(angle);
  }
  return Math.sqrt(df) * Math.tan(angle);
}
