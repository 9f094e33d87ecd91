// Precedes every fragment shader.
uniform sampler2D colour_map;
uniform vec2 value_to_map; // factor and offset
uniform vec4 plain;        // the colour without a field, and the opacity
uniform float mapped;      // how much of the field's colour there is
uniform float point_size;  // in pixels

in float field;
out vec4 pixel; // premultiplied

float place_in_map() {
    return field * value_to_map.x + value_to_map.y;
}

vec3 base_colour() {
    float place = clamp(place_in_map(), 0.0, 1.0);
    vec3 colour = textureLod(colour_map, vec2((place * 255.0 + 0.5) / 256.0, 0.5), 0.0).rgb;
    return mix(plain.rgb, colour, mapped);
}

// How much of the pixel is covered by lines, `width` points wide, where `count` is a whole number.
// They fade where they would crowd, and so also where `count` jumps.
float ruling(float count, float width) {
    float slope = length(vec2(dFdx(count), dFdy(count))) + 1e-9;
    float pixels = abs(fract(count + 0.5) - 0.5) / slope, wide = width * point_size;
    float cover = clamp(0.5 * max(wide, 1.0) + 0.5 - pixels, 0.0, 1.0) * min(wide, 1.0);
    return cover * clamp(2.0 - 7.0 * slope * point_size, 0.0, 1.0);
}

// A line that is dark on a light colour and light on a dark one.
vec3 engrave(vec3 colour, float strength) {
    float light = smoothstep(0.56, 0.59, dot(colour, vec3(0.25, 0.65, 0.1)));
    return mix(colour, mix(0.45 * colour + 0.55, 0.45 * colour, light), strength);
}

#ifdef CONTOURS
uniform vec2 map_to_contours; // factor and offset

vec3 with_contours(vec3 colour) {
    float place = place_in_map();
    float cover = ruling(place * map_to_contours.x + map_to_contours.y, 1.0);
    return mix(colour, vec3(0.06), 0.8 * cover * step(abs(place - 0.5), 0.499));
}
#else
vec3 with_contours(vec3 colour) {
    return colour;
}
#endif
