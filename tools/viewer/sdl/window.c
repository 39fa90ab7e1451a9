/* The window system, on SDL2 and SDL2_ttf. */
#include "tools/viewer/window.h"

#include "sim/core/util.h"

#include <SDL.h>
#include <SDL_ttf.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    USUAL_WIDTH = 1360,
    USUAL_HEIGHT = 860,
    LEAST_WIDTH = 960,
    LEAST_HEIGHT = 680,
    USUAL_DPI = 96
};

struct window {
    SDL_Window *frame;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    struct window_size texture_size;
    double desktop_scale; /* where the window system leaves scaling to us */
    double font_scale;
    char font_paths[FACE_COUNT][512];
    TTF_Font *fonts[FACE_COUNT];
};

static const struct {
    int points;
    const char *pattern;
    const char *files[4];
} FACES[FACE_COUNT] = {
    [FACE_TEXT] = {13,
                   "sans-serif",
                   {"DejaVuSans.ttf", "NotoSans-Regular.ttf", "LiberationSans-Regular.ttf"}},
    [FACE_SMALL] = {11,
                    "sans-serif",
                    {"DejaVuSans.ttf", "NotoSans-Regular.ttf", "LiberationSans-Regular.ttf"}},
    [FACE_BOLD] = {13,
                   "sans-serif:bold",
                   {"DejaVuSans-Bold.ttf", "NotoSans-Bold.ttf", "LiberationSans-Bold.ttf"}},
    [FACE_CODE] = {
        12,
        "monospace",
        {"DejaVuSansMono.ttf", "NotoSansMono-Regular.ttf", "LiberationMono-Regular.ttf"}}};

static bool find_font(enum face face, char *path, size_t size)
{
    static const char *const FOLDERS[] = {"truetype/dejavu",
                                          "dejavu",
                                          "TTF",
                                          "truetype",
                                          "dejavu-sans-fonts",
                                          "dejavu-sans-mono-fonts",
                                          "truetype/noto",
                                          "noto",
                                          "truetype/liberation",
                                          "liberation"};
    if (getenv("MIRASIM_FONT") != NULL) {
        snprintf(path, size, "%s", getenv("MIRASIM_FONT"));
        return true;
    }
    for (const char *const *file = FACES[face].files; *file != NULL; file++) {
        for (size_t i = 0; i < COUNT_OF(FOLDERS); i++) {
            snprintf(path, size, "/usr/share/fonts/%s/%s", FOLDERS[i], *file);
            if (access(path, R_OK) == 0) {
                return true;
            }
        }
    }
    char command[96];
    snprintf(command, sizeof command, "fc-match -f '%%{file}' %s 2>/dev/null", FACES[face].pattern);
    FILE *answer = popen(command, "r");
    const bool found = answer != NULL && fgets(path, (int)size, answer) != NULL;
    if (answer != NULL) {
        pclose(answer);
    }
    return found;
}

static bool load_fonts(struct window *window, double scale)
{
    window->font_scale = scale;
    for (size_t face = 0; face < FACE_COUNT; face++) {
        TTF_Font *font =
            TTF_OpenFont(window->font_paths[face], (int)(FACES[face].points * scale + 0.5));
        if (font == NULL) {
            return false;
        }
        if (window->fonts[face] != NULL) {
            TTF_CloseFont(window->fonts[face]);
        }
        window->fonts[face] = font;
    }
    return true;
}

static void close_window(struct window *window)
{
    for (size_t face = 0; face < FACE_COUNT; face++) {
        if (window->fonts[face] != NULL) {
            TTF_CloseFont(window->fonts[face]);
        }
    }
    if (window->renderer != NULL) {
        SDL_DestroyRenderer(window->renderer);
    }
    if (window->frame != NULL) {
        SDL_DestroyWindow(window->frame);
    }
    TTF_Quit();
    SDL_Quit();
    free(window);
}

static bool driver_is(const char *name)
{
    return strcmp(SDL_GetCurrentVideoDriver(), name) == 0;
}

/* What the user set the desktop to, or 0. SDL only knows the monitor's size, and loads Xlib too. */
static float x11_chosen_dpi(void)
{
    void *xlib = dlopen("libX11.so.6", RTLD_LAZY);
    if (xlib == NULL) {
        return 0;
    }
    void *(*open_display)(const char *name) = NULL;
    const char *(*get_default)(void *display, const char *program, const char *option) = NULL;
    int (*close_display)(void *display) = NULL;
    *(void **)&open_display = dlsym(xlib, "XOpenDisplay");
    *(void **)&get_default = dlsym(xlib, "XGetDefault");
    *(void **)&close_display = dlsym(xlib, "XCloseDisplay");
    void *display = open_display(NULL);
    float dpi = 0;
    if (display != NULL) {
        const char *text = get_default(display, "Xft", "dpi");
        dpi = text != NULL ? strtof(text, NULL) : 0;
        close_display(display);
    }
    dlclose(xlib);
    return dpi;
}

static double desktop_scale(void)
{
    const char *asked = getenv("MIRASIM_SCALE");
    if (asked != NULL && strtod(asked, NULL) >= 1) {
        return MIN(strtod(asked, NULL), 4);
    }
    if (!driver_is("x11")) {
        return 1;
    }
    /* Many desktops say 96 whatever the screen, so that is not taken for a choice. */
    float dpi = x11_chosen_dpi();
    if (dpi <= USUAL_DPI) {
        SDL_GetDisplayDPI(0, NULL, &dpi, NULL);
    }
    return dpi > USUAL_DPI && dpi < 400 ? (int)(2 * dpi / USUAL_DPI + 0.1) / 2.0 : 1;
}

static bool start_video(struct error *error)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    const char *asked = getenv("SDL_VIDEODRIVER");
    if (asked != NULL && asked[0] != '\0') {
        return SDL_Init(SDL_INIT_VIDEO) == 0 ||
               error_set(error, "cannot open a window: %s", SDL_GetError());
    }
    /* Left to itself, SDL falls back on a window that nobody can see. */
    const bool named = getenv("DISPLAY") != NULL || getenv("WAYLAND_DISPLAY") != NULL;
    return (named && SDL_Init(SDL_INIT_VIDEO) == 0 && !driver_is("offscreen") &&
            !driver_is("dummy")) ||
           error_set(
               error,
               "cannot open a window: there is no display (%s). Over ssh, use ssh -X. With no "
               "screen, use 'mirasim run', or SDL_VIDEODRIVER=dummy with --frames and --screenshot",
               named ? "the one in DISPLAY or WAYLAND_DISPLAY does not answer"
                     : "neither DISPLAY nor WAYLAND_DISPLAY is set");
}

static bool make_frame(struct window *window, const char *title, struct error *error)
{
    const double scale = window->desktop_scale = desktop_scale();
    const bool unseen = driver_is("dummy") || driver_is("offscreen");
    SDL_Rect room = {0, 0, INT16_MAX, INT16_MAX};
    if (!unseen) {
        SDL_GetDisplayUsableBounds(0, &room);
    }
    /* The picture is already drawn, and a copy is quicker than OpenGL without a graphics card. */
    const bool plain = unseen || driver_is("x11");
    if (plain) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    window->frame = SDL_CreateWindow(title, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                     MIN((int)(USUAL_WIDTH * scale), room.w),
                                     MIN((int)(USUAL_HEIGHT * scale), room.h),
                                     SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (window->frame != NULL) {
        SDL_SetWindowMinimumSize(window->frame, MIN((int)(LEAST_WIDTH * scale), room.w),
                                 MIN((int)(LEAST_HEIGHT * scale), room.h));
        window->renderer = SDL_CreateRenderer(window->frame, -1, plain ? SDL_RENDERER_SOFTWARE : 0);
    }
    return window->renderer != NULL || error_set(error, "cannot open a window: %s", SDL_GetError());
}

static bool start_fonts(struct window *window, struct error *error)
{
    bool found = TTF_Init() == 0;
    for (enum face face = 0; found && face < FACE_COUNT; face++) {
        found = find_font(face, window->font_paths[face], sizeof window->font_paths[face]);
    }
    return (found && load_fonts(window, window->desktop_scale)) ||
           error_set(error,
                     "cannot load a font%s%s; install fonts-dejavu-core, or set MIRASIM_FONT to a "
                     ".ttf file",
                     found ? " from " : "", found ? window->font_paths[0] : "");
}

static struct window *open_window(const char *title, struct error *error)
{
    struct window *window = calloc(1, sizeof *window);
    if (window == NULL) {
        error_set(error, "out of memory");
        return NULL;
    }
    if (!start_video(error) || !make_frame(window, title, error) || !start_fonts(window, error)) {
        close_window(window);
        return NULL;
    }
    return window;
}

/* The screen's pixels to one unit of the pointer's position. */
static double density(struct window *window)
{
    int units = 1;
    int pixels = 1;
    SDL_GetWindowSize(window->frame, &units, NULL);
    SDL_GetRendererOutputSize(window->renderer, &pixels, NULL);
    return MAX((int)(8.0 * pixels / MAX(units, 1) + 0.5) / 8.0, 1);
}

static struct window_size window_size(struct window *window)
{
    struct window_size size = {1, 1, window->desktop_scale * density(window)};
    SDL_GetRendererOutputSize(window->renderer, &size.width, &size.height);
    if (size.scale != window->font_scale) {
        load_fonts(window, size.scale);
    }
    return size;
}

static int32_t special_key(SDL_Keycode code)
{
    static const int32_t KEYS[][2] = {
        {SDLK_BACKSPACE, KEY_BACKSPACE}, {SDLK_TAB, KEY_TAB},           {SDLK_RETURN, KEY_ENTER},
        {SDLK_KP_ENTER, KEY_ENTER},      {SDLK_ESCAPE, KEY_ESCAPE},     {SDLK_UP, KEY_UP},
        {SDLK_DOWN, KEY_DOWN},           {SDLK_LEFT, KEY_LEFT},         {SDLK_RIGHT, KEY_RIGHT},
        {SDLK_PAGEUP, KEY_PAGE_UP},      {SDLK_PAGEDOWN, KEY_PAGE_DOWN}};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        if (KEYS[i][0] == code) {
            return KEYS[i][1];
        }
    }
    return 0;
}

static void point(struct window *window, struct input *input, enum input_kind kind, int x, int y)
{
    input->kind = kind;
    input->x = (int32_t)(x * density(window));
    input->y = (int32_t)(y * density(window));
}

static bool next_input(struct window *window, struct input *input)
{
    SDL_Event event;
    if (SDL_PollEvent(&event) == 0) {
        return false;
    }
    input->kind = INPUT_OTHER;
    switch (event.type) {
    case SDL_QUIT:
        input->kind = INPUT_CLOSE;
        break;
    case SDL_KEYDOWN:
    case SDL_TEXTINPUT:
        input->key = event.type == SDL_KEYDOWN ? special_key(event.key.keysym.sym)
                                               : event.text.text[0] & 0xFF;
        input->kind = input->key != 0 ? INPUT_KEY : INPUT_OTHER;
        break;
    case SDL_MOUSEMOTION:
        point(window, input, INPUT_MOVE, event.motion.x, event.motion.y);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        if (event.button.button == SDL_BUTTON_LEFT) {
            point(window, input, event.type == SDL_MOUSEBUTTONDOWN ? INPUT_PRESS : INPUT_RELEASE,
                  event.button.x, event.button.y);
        }
        break;
    case SDL_MOUSEWHEEL:
        input->kind = INPUT_WHEEL;
        input->y = event.wheel.y;
        break;
    case SDL_DROPFILE:
        input->kind = INPUT_DROP;
        snprintf(input->path, sizeof input->path, "%s", event.drop.file);
        SDL_free(event.drop.file);
        break;
    default:
        break;
    }
    return true;
}

static void show(struct window *window, const uint32_t *pixels, struct window_size size)
{
    if (window->texture == NULL || size.width != window->texture_size.width ||
        size.height != window->texture_size.height) {
        if (window->texture != NULL) {
            SDL_DestroyTexture(window->texture);
        }
        window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
                                            SDL_TEXTUREACCESS_STREAMING, size.width, size.height);
        window->texture_size = size;
    }
    SDL_UpdateTexture(window->texture, NULL, pixels, size.width * (int)sizeof *pixels);
    SDL_RenderCopy(window->renderer, window->texture, NULL, NULL);
    SDL_RenderPresent(window->renderer);
}

static struct glyph render_glyph(struct window *window, enum face face, uint16_t character)
{
    struct glyph glyph = {0};
    TTF_GlyphMetrics(window->fonts[face], character, NULL, NULL, NULL, NULL, &glyph.advance);
    SDL_Surface *surface =
        TTF_RenderGlyph_Blended(window->fonts[face], character, (SDL_Color){255, 255, 255, 255});
    glyph.coverage = surface != NULL ? malloc((size_t)surface->w * (size_t)surface->h + 1) : NULL;
    if (glyph.coverage != NULL) {
        glyph.width = surface->w;
        glyph.height = surface->h;
        const uint32_t *pixels = surface->pixels;
        for (int32_t i = 0; i < glyph.width * glyph.height; i++) {
            glyph.coverage[i] =
                (uint8_t)(pixels[i / glyph.width * (surface->pitch / 4) + i % glyph.width] >> 24);
        }
    }
    SDL_FreeSurface(surface);
    return glyph;
}

__attribute__((visibility("default"))) const struct window_system MIRASIM_WINDOW_SYSTEM = {
    open_window, close_window, window_size, next_input, show, render_glyph};
