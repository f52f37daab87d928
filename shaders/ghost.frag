// Clear where it faces the viewer and dense at its outline, so the model shows through.
uniform vec3 u_ink;

in vec3 normal;
out vec4 pixel;

void main() {
    vec3 seen = normalize(normal + vec3(0.0, 0.0, 1e-18));
    float rim = 1.0 - abs(seen.z);
    float light = 0.86 + 0.14 * (seen.z < 0.0 ? -seen.y : seen.y);
    pixel = vec4(u_ink * light, 1.0) * (0.2 + 0.55 * rim * rim);
}
