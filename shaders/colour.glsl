// Precedes every fragment shader.
uniform sampler2D colour_map;
uniform vec2 value_to_map; // factor and offset
uniform vec4 plain;        // the colour without a field, and the opacity
uniform float mapped;      // how much of the field's colour there is

in float field;
out vec4 pixel; // premultiplied

vec3 base_colour() {
    if (mapped == 0.0)
        return plain.rgb;
    float place = clamp(field * value_to_map.x + value_to_map.y, 0.0, 1.0);
    vec3 colour = textureLod(colour_map, vec2((place * 255.0 + 0.5) / 256.0, 0.5), 0.0).rgb;
    return mix(plain.rgb, colour, mapped);
}
