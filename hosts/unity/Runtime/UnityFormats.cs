// Finds the format that Unity's own shaders decode as they do the texture that Unity imported.
using System.Collections.Generic;

namespace Lmcodec
{
    /// <summary>How a baked texture holds light. The values are those of Unity's TextureUsageMode.</summary>
    public enum LightmapEncoding { DoubleLdr = 1, Rgbm = 2, FullHdr = 8 }

    public static class UnityFormats
    {
        static readonly Dictionary<LightmapEncoding, string> Encodings = new Dictionary<LightmapEncoding, string>
        {
            [LightmapEncoding.DoubleLdr] = "dldr",
            [LightmapEncoding.Rgbm] = "unity-rgbm",
            [LightmapEncoding.FullHdr] = "hdr"
        };

        static readonly Dictionary<string, string> Storages = new Dictionary<string, string>
        {
            ["BC6H"] = "bc6h",
            ["DXT1"] = "bc1",
            ["DXT5"] = "bc3",
            ["ETC_RGB4"] = "etc1",
            ["ETC2_RGB"] = "etc1",
            ["ETC2_RGBA8"] = "etc2",
            ["PVRTC_RGB4"] = "pvrtc",
            ["RGB24"] = "rgb8",
            ["RGBA32"] = "rgba8",
            ["RGBAHalf"] = "rgba16f",
            ["RGB9e5Float"] = "rgb9e5"
        };

        /// <param name="textureFormat">The name of a UnityEngine.TextureFormat.</param>
        public static EncoderSettings SettingsFor(
            Plugin plugin, LightmapEncoding encoding, string textureFormat, bool isGammaProject)
        {
            bool isHdr = encoding == LightmapEncoding.FullHdr;
            if (!Encodings.TryGetValue(encoding, out string encodingId))
                throw Unsupported("the texture's type is not Lightmap");
            if (isHdr && isGammaProject)
                throw Unsupported("High Quality lightmap encoding needs the linear colour space");

            string storage = StorageOf(textureFormat);
            bool isHdrAstc = textureFormat.StartsWith("ASTC_HDR_");
            string format = plugin.Formats()
                .Find(each => each.Encoding == encodingId && each.Storage.Id == storage).Id;
            if (format == null || (textureFormat.StartsWith("ASTC_") && isHdrAstc != isHdr))
                throw Unsupported($"lmcodec has no {encoding} format in {textureFormat}");

            EncoderSettings settings = new EncoderSettings { Format = format };
            if (isGammaProject)
                settings.Options["color_space"] = "gamma";
            return settings;
        }

        static string StorageOf(string textureFormat)
        {
            if (textureFormat.StartsWith("ASTC_"))
                return "astc-" + textureFormat.Substring(textureFormat.LastIndexOf('_') + 1);
            return Storages.TryGetValue(textureFormat, out string storage) ? storage : null;
        }

        static LmcodecException Unsupported(string cause) => new LmcodecException(Status.ErrorUnsupported, cause);
    }
}
