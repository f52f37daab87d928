// Tells each pixel where in its triangle it is, so edges can be smooth and of any width.
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in Vertex {
#include "vertex.glsl"
} corners[];

out Vertex {
#include "vertex.glsl"
} vertex;
noperspective out vec3 barycentric;

void main() {
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        barycentric = vec3(i == 0, i == 1, i == 2);
#ifdef FLAT
        vertex.position = corners[i].position;
#else
        vertex.normal = corners[i].normal;
#endif
#ifdef COLORS
        vertex.color = corners[i].color;
#endif
#ifdef TEXTURE
        vertex.uv = corners[i].uv;
#endif
#ifdef MAPPED
        vertex.place = corners[i].place;
        vertex.tangent = corners[i].tangent;
        vertex.uvs = corners[i].uvs;
#endif
#ifdef CUT
        vertex.beyond = corners[i].beyond;
#endif
        EmitVertex();
    }
}
