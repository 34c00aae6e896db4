type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<A, B>(true)` compiles only if the types are the same. `any` is the same as nothing else. */
export const exactly = <A, B>(same: Same<A, B>): boolean => same;
