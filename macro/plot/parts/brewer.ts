// ColorBrewer's palettes, by Cynthia Brewer, Mark Harrower and Penn State (colorbrewer2.org, Apache License 2.0), in
// the order that ggplot2 numbers them. Each is its colours' hexadecimal digits, strung together.

const SEQUENTIAL = {
  Blues: "f7fbffeff3ffdeebf7c6dbefbdd7e79ecae16baed64292c63182bd2171b508519c08459408306b",
  BuGn: "f7fcfdedf8fbe5f5f9ccece6b2e2e299d8c966c2a441ae762ca25f238b45006d2c00582400441b",
  BuPu: "f7fcfdedf8fbe0ecf4bfd3e6b3cde39ebcda8c96c68c6bb18856a788419d810f7c6e016b4d004b",
  GnBu: "f7fcf0f0f9e8e0f3dbccebc5bae4bca8ddb57bccc44eb3d343a2ca2b8cbe0868ac08589e084081",
  Greens: "f7fcf5edf8e9e5f5e0c7e9c0bae4b3a1d99b74c47641ab5d31a354238b45006d2c005a3200441b",
  Greys: "fffffff7f7f7f0f0f0d9d9d9ccccccbdbdbd969696737373636363525252252525252525000000",
  Oranges: "fff5ebfeeddefee6cefdd0a2fdbe85fdae6bfd8d3cf16913e6550dd94801a636038c2d047f2704",
  OrRd: "fff7ecfef0d9fee8c8fdd49efdcc8afdbb84fc8d59ef6548e34a33d7301fb300009900007f0000",
  PuBu: "fff7fbf1eef6ece7f2d0d1e6bdc9e1a6bddb74a9cf3690c02b8cbe0570b0045a8d034e7b023858",
  PuBuGn: "fff7fbf6eff7ece2f0d0d1e6bdc9e1a6bddb67a9cf3690c01c909902818a016c59016450014636",
  PuRd: "f7f4f9f1eef6e7e1efd4b9dad7b5d8c994c7df65b0e7298add1c77ce125698004391003f67001f",
  Purples: "fcfbfdf2f0f7efedf5dadaebcbc9e2bcbddc9e9ac8807dba756bb16a51a354278f4a14863f007d",
  RdPu: "fff7f3feebe2fde0ddfcc5c0fbb4b9fa9fb5f768a1dd3497c51b8aae017e7a01777a017749006a",
  Reds: "fff5f0fee5d9fee0d2fcbba1fcae91fc9272fb6a4aef3b2cde2d26cb181da50f1599000d67000d",
  YlGn: "ffffe5ffffccf7fcb9d9f0a3c2e699addd8e78c67941ab5d31a354238443006837005a32004529",
  YlGnBu: "ffffd9ffffccedf8b1c7e9b4a1dab47fcdbb41b6c41d91c02c7fb8225ea82534940c2c84081d58",
  YlOrBr: "ffffe5ffffd4fff7bcfee391fed98efec44ffe9929ec7014d95f0ecc4c029934048c2d04662506",
  YlOrRd: "ffffccffffb2ffeda0fed976fecc5cfeb24cfd8d3cfc4e2af03b20e31a1cbd0026b10026800026",
};

const DIVERGING = {
  BrBG: "543005a6611a8c510abf812dd8b365dfc27df6e8c3f5f5f5c7eae580cdc15ab4ac35978f01665e018571003c30",
  PiYG: "8e0152d01c8bc51b7dde77aee9a3c9f1b6dafde0eff7f7f7e6f5d0b8e186a1d76a7fbc414d92214dac26276419",
  PRGn: "40004b7b3294762a839970abaf8dc3c2a5cfe7d4e8f7f7f7d9f0d3a6dba07fbf7b5aae611b783700883700441b",
  PuOr: "7f3b08e66101b35806e08214f1a340fdb863fee0b6f7f7f7d8daebb2abd2998ec38073ac5427885e3c992d004b",
  RdBu: "67001fca0020b2182bd6604def8a62f4a582fddbc7f7f7f7d1e5f092c5de67a9cf4393c32166ac0571b0053061",
  RdGy: "67001fca0020b2182bd6604def8a62f4a582fddbc7ffffffe0e0e0bababa9999998787874d4d4d4040401a1a1a",
  RdYlBu: "a50026d7191cd73027f46d43fc8d59fdae61fee090ffffbfe0f3f8abd9e991bfdb74add14575b42c7bb6313695",
  RdYlGn: "a50026d7191cd73027f46d43fc8d59fdae61fee08bffffbfd9ef8ba6d96a91cf6066bd631a98501a9641006837",
  Spectral: "9e0142d7191cd53e4ff46d43fc8d59fdae61fee08bffffbfe6f598abdda499d59466c2a53288bd2b83ba5e4fa2",
};

const QUALITATIVE = {
  Accent: "7fc97fbeaed4fdc086ffff99386cb0f0027fbf5b17666666",
  Dark2: "1b9e77d95f027570b3e7298a66a61ee6ab02a6761d666666",
  Paired: "a6cee31f78b4b2df8a33a02cfb9a99e31a1cfdbf6fff7f00cab2d66a3d9affff99b15928",
  Pastel1: "fbb4aeb3cde3ccebc5decbe4fed9a6ffffcce5d8bdfddaecf2f2f2",
  Pastel2: "b3e2cdfdcdaccbd5e8f4cae4e6f5c9fff2aef1e2cccccccc",
  Set1: "e41a1c377eb84daf4a984ea3ff7f00ffff33a65628f781bf999999",
  Set2: "66c2a5fc8d628da0cbe78ac3a6d854ffd92fe5c494b3b3b3",
  Set3: "8dd3c7ffffb3bebadafb807280b1d3fdb462b3de69fccde5d9d9d9bc80bdccebc5ffed6f",
};

/** Which of its colours an ordered palette takes for 3 levels, for 4, and so on. */
const SEQUENTIAL_PICKS = [
  [2, 5, 8],
  [1, 4, 6, 9],
  [1, 4, 6, 8, 10],
  [1, 3, 5, 6, 8, 10],
  [1, 3, 5, 6, 7, 9, 11],
  [0, 2, 3, 5, 6, 7, 9, 11],
  [0, 2, 3, 5, 6, 7, 9, 10, 12],
];
const DIVERGING_PICKS = [
  [4, 7, 10],
  [1, 5, 9, 13],
  [1, 5, 7, 9, 13],
  [2, 4, 6, 8, 10, 12],
  [2, 4, 6, 7, 8, 10, 12],
  [2, 3, 5, 6, 8, 9, 11, 12],
  [2, 3, 5, 6, 7, 8, 9, 11, 12],
  [0, 2, 3, 5, 6, 8, 9, 11, 12, 14],
  [0, 2, 3, 5, 6, 7, 8, 9, 11, 12, 14],
];

export const PALETTE_NAMES = {
  seq: Object.keys(SEQUENTIAL),
  div: Object.keys(DIVERGING),
  qual: Object.keys(QUALITATIVE),
};

/** A palette's colours for one level, for two, and so on up to as many as it has. */
export function brewerPalette(name: string): string[][] {
  const all: Readonly<Record<string, string>> = { ...SEQUENTIAL, ...DIVERGING, ...QUALITATIVE };
  const colors = all[name]!.match(/.{6}/g)!.map((digits) => `#${digits}`);
  if (name in QUALITATIVE) return colors.map((_, i) => colors.slice(0, i + 1));
  const picks = name in SEQUENTIAL ? SEQUENTIAL_PICKS : DIVERGING_PICKS;
  const three = picks[0]!;
  return [three.slice(0, 1), three.slice(0, 2), ...picks].map((pick) => pick.map((i) => colors[i]!));
}
