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
