import { type CSSVariablesResolver, createTheme } from "@mantine/core";

const closeLabel = { closeButtonProps: { "aria-label": "Close" } };
const clearLabel = { clearButtonProps: { "aria-label": "Clear" } };

export const theme = createTheme({
  fontFamily: '"Inter Variable", system-ui, sans-serif',
  primaryColor: "brand",
  primaryShade: { light: 7, dark: 7 },
  defaultRadius: "md",
  cursorType: "pointer",
  respectReducedMotion: true,
  headings: {
    fontWeight: "620",
    sizes: { h1: { fontSize: "1.5rem" }, h2: { fontSize: "1.0625rem" }, h3: { fontSize: "1rem" } },
  },
  colors: {
    // biome-ignore format: a scale reads best as one row
    brand: ["#ecf8f6", "#d7efec", "#abdfd9", "#7ccfc6", "#4fbdb2", "#2aa397", "#14877e", "#0b6e69", "#095b57", "#084945"],
    // biome-ignore format: as above
    dark: ["#e6e8ea", "#c3c7cc", "#a0a6ad", "#80878f", "#3a3f45", "#2e3237", "#24272b", "#1a1c1f", "#151719", "#0f1112"],
  },
  components: {
    Badge: { defaultProps: { variant: "light", tt: "none", fw: 550, radius: "sm" } },
    ActionIcon: { defaultProps: { variant: "subtle", color: "gray" } },
    Button: { defaultProps: { fw: 550 } },
    Modal: { defaultProps: { centered: true, ...closeLabel } },
    Drawer: { defaultProps: closeLabel },
    Notification: { defaultProps: closeLabel },
    Menu: { defaultProps: { shadow: "md", withInitialFocusPlaceholder: false } },
    Select: { defaultProps: { allowDeselect: false, checkIconPosition: "right", ...clearLabel } },
    MultiSelect: { defaultProps: clearLabel },
    NumberInput: { defaultProps: { hideControls: true } },
    Paper: { defaultProps: { radius: "md" } },
    Table: { defaultProps: { verticalSpacing: "sm" } },
    Tooltip: {
      defaultProps: { openDelay: 300, events: { hover: true, focus: true, touch: false } },
    },
  },
});

/** The library's own greys, reds and yellows fall short of WCAG AA as text. */
export const variables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--mantine-color-text": "#1c2024",
    "--mantine-color-dimmed": "#5b636c",
    "--mantine-color-placeholder": "#6b737c",
    "--mantine-color-error": "#b42323",
    "--mantine-color-default-border": "#dde1e5",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-filled-hover": "#b02525",
    "--mantine-color-red-text": "#b42323",
    "--mantine-color-red-light": "#fdeeee",
    "--mantine-color-red-light-color": "#a61e1e",
    "--mantine-color-yellow-light": "#fff6da",
    "--mantine-color-yellow-light-color": "#754c00",
    "--mantine-color-yellow-text": "#754c00",
    "--mantine-color-orange-light-color": "#94380a",
    "--mantine-color-green-light-color": "#1b6329",
    "--mantine-color-green-text": "#1b6329",
    "--surface": "#f6f7f8",
    "--surface-hover": "#eaedef",
    "--highlight": "#ffe999",
  },
  dark: {
    "--mantine-color-placeholder": "#949aa2",
    "--mantine-color-error": "#ff9494",
    "--mantine-color-default-border": "#33373c",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-text": "#ff9494",
    "--mantine-color-red-light": "#3d1d1f",
    "--mantine-color-red-light-color": "#ffb8b8",
    "--mantine-color-yellow-light": "#382d12",
    "--mantine-color-yellow-light-color": "#ffdf8a",
    "--mantine-color-orange-light": "#402512",
    "--mantine-color-orange-light-color": "#ffc591",
    "--mantine-color-green-light": "#17321f",
    "--mantine-color-green-light-color": "#9be3ab",
    "--mantine-color-gray-light": "#2e3237",
    "--mantine-color-gray-light-hover": "#33373c",
    "--mantine-color-brand-light": "#123835",
    "--mantine-color-brand-light-hover": "#174743",
    "--mantine-color-brand-light-color": "#abdfd9",
    "--surface": "#141618",
    "--surface-hover": "#272a2e",
    "--highlight": "#66520f",
  },
});
