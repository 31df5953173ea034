import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig(({ command }) => ({
  plugins: [react()],
  base: command === "build" ? "./" : "/",
  resolve: { tsconfigPaths: true },
  build: {
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    reportCompressedSize: false,
    license: { fileName: "assets/licenses.txt" },
  },
  server: { proxy: { "/v1": { target: "http://127.0.0.1:8000", ws: true } } },
}));
