// Hatches the plane where it is inside the model.
uniform sampler2D u_counts;  // front faces less back faces, on each side of the plane
uniform vec3 u_ink;
uniform float u_spacing;     // of the hatching, in pixels

out vec4 pixel;

bool isInside(ivec2 at) {
    vec2 counts = texelFetch(u_counts, clamp(at, ivec2(0), textureSize(u_counts, 0) - 1), 0).rg;
    return counts.x * counts.y < -0.5;
}

void main() {
    // Its neighbours give it a darker rim, which also hides the seam with the antialiased model.
    ivec2 at = ivec2(gl_FragCoord.xy);
    float inside = 0.0;
    for (int i = 0; i < 9; i++) inside += float(isInside(at + ivec2(i % 3, i / 3) - 1));
    if (inside < 2.5) discard;
    float away = abs(fract((gl_FragCoord.x - gl_FragCoord.y) / u_spacing) - 0.5) * u_spacing;
    float hatch = clamp(1.3 - away, 0.0, 1.0);
    pixel = vec4(u_ink * (1.0 - 0.22 * hatch) * mix(0.3, 1.0, inside / 9.0), 1.0);
}
