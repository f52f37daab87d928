// What a vertex hands on to the next stage.
#ifdef FLAT
    vec3 position;
#else
    vec3 normal;
#endif
#ifdef COLORS
    vec4 color;
#endif
#ifdef TEXTURE
    vec2 uv;
#endif
#ifdef MAPPED
    vec3 place;
    vec4 tangent;
    vec4 uvs;  // both sets
#endif
#ifdef CUT
    float beyond;  // the section plane
#endif
