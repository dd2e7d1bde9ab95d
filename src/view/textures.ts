import { useEffect, useLayoutEffect } from "react";
import { DataTexture, FloatType, LinearFilter, RedFormat, type ShaderMaterial } from "three";
import { TEXTURE_WIDTH } from "../core/display/drawn-mesh";
import type { Palette } from "../store/pictures/colouring";
import { coloursOf } from "./palettes";

const textures = new WeakMap<Float32Array, { texture: DataTexture; users: number }>();

function entryOf(values: Float32Array) {
  const known = textures.get(values);
  if (known) return known;
  const width = Math.min(values.length, TEXTURE_WIDTH);
  // Float textures keep the default nearest filter, since linear fails silently on iPads.
  const texture = new DataTexture(values, width, values.length / width, RedFormat, FloatType);
  texture.needsUpdate = true;
  const entry = { texture, users: 0 };
  textures.set(values, entry);
  return entry;
}

/** One texture per array, freed when the last picture that shows it moves on. */
export function useFloatTexture(values: Float32Array): DataTexture {
  const entry = entryOf(values);
  useLayoutEffect(() => {
    entry.users++;
    return () => {
      if (--entry.users === 0) entry.texture.dispose();
    };
  }, [entry]);
  return entry.texture;
}

const palettes = new Map<Palette, DataTexture>();

export function paletteTexture(palette: Palette): DataTexture {
  const known = palettes.get(palette);
  if (known) return known;
  const colours = coloursOf(palette);
  const texture = new DataTexture(Uint8Array.from(colours.flatMap(({ r, g, b }) => [r, g, b, 255])), colours.length, 1);
  Object.assign(texture, { magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
  palettes.set(palette, texture);
  return texture;
}

export function setUniforms({ uniforms }: ShaderMaterial, values: object): void {
  for (const [name, value] of Object.entries(values)) uniforms[name] = Object.assign(uniforms[name] ?? {}, { value });
}

/** Frees a geometry or a material when it is replaced, or its component goes. */
export const useDisposal = (resource: { dispose(): void }) => useEffect(() => () => resource.dispose(), [resource]);
