// Uses the Unity package for test_unity.py. The first argument names a method, which gets the rest.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using Lmcodec;
using Lmcodec.Editor;
using UnityEditor;
using UnityEngine;

public static class Driver
{
    static readonly Plugin plugin = new Plugin();

    public static void Main(string[] arguments) =>
        typeof(Driver).GetMethod(arguments[0]).Invoke(null, new object[] { arguments.Skip(1).ToArray() });

    public static float[] Floats(byte[] bytes)
    {
        var floats = new float[bytes.Length / 4];
        Buffer.BlockCopy(bytes, 0, floats, 0, bytes.Length);
        return floats;
    }

    static void Print(params object[] words) => Console.WriteLine(string.Join(" ", words));

    public static void Layouts(string[] arguments)
    {
        foreach (var type in typeof(Plugin).Assembly.GetTypes().Where(type => type.IsValueType))
            if (type.IsEnum)
                foreach (var value in Enum.GetValues(type))
                    Print("constant", type.Name, value, Convert.ToInt64(value));
            else if (type.Namespace == "Lmcodec.Abi" ||
                     (type.IsPublic && type != typeof(Text) && type != typeof(Tile)))
            {
                Print("size", type.Name, "-", Marshal.SizeOf(type));
                foreach (var field in type.GetRuntimeFields())
                    Print("offset", type.Name, field.Name, Marshal.OffsetOf(type, field.Name));
            }
    }

    public static void Catalog(string[] arguments)
    {
        Print("release", plugin.Release);
        foreach (var platform in plugin.Platforms())
            Print("platform", platform.Id, platform.FormatOf(Tier.Low), platform.FormatOf(platform.DefaultTier));
        foreach (var format in plugin.Formats("android"))
            Print("format", format.Id);
        foreach (var layout in plugin.Layouts())
            Print("layout", layout.Id, string.Join(",", layout.Sources));
        foreach (var storage in plugin.Storages())
            Print("storage", storage.VkName, storage.Samples.Sum(sample => sample.BitLength));
        var settings = new EncoderSettings { Format = "dldr-pvrtc" };
        int width = 101, height = 60;
        plugin.PadSize(settings, ref width, ref height);
        Print("padded", width, height);
        using (var codec = plugin.OpenEncoder(settings, 0, 0))
            foreach (var option in codec.Options())
                Print("option", option.Key, string.Join(",", option.Choices));
    }

    // Each argument is PICTURE WIDTH HEIGHT FORMAT mips|flat KEY=VALUE..., and writes files named FORMAT.*.
    public static void Encode(string[] jobs)
    {
        foreach (var job in jobs.Select(each => each.Split(' ')))
        {
            int width = int.Parse(job[1]), height = int.Parse(job[2]);
            var settings = new EncoderSettings { Format = job[3] };
            foreach (var option in job.Skip(5).Select(each => each.Split('=')))
                settings.Options[option[0]] = option[1];
            var picture = new Picture(width, height, 4, Floats(File.ReadAllBytes(job[0])));
            var lightmap = Compressor.Compress(plugin, settings, new[] { picture }, job[4] == "mips");
            foreach (var texture in lightmap.Textures)
                for (int level = 0; level < texture.Levels.Count; level++)
                    File.WriteAllBytes($"{job[3]}.{texture.Name}.{level}", texture.Levels[level]);
            File.WriteAllText($"{job[3]}.json", lightmap.Parameters);
        }
    }

    // BLOCKS PARAMETERS WIDTH HEIGHT: writes the light, decoded whole and in its two halves.
    public static void Decode(string[] arguments)
    {
        using (var decoder = plugin.OpenDecoder(arguments[1], int.Parse(arguments[2]), int.Parse(arguments[3])))
        {
            var tile = decoder.WholeLevel();
            tile.Planes = decoder.NewPlanes();
            File.ReadAllBytes(arguments[0]).CopyTo(tile.Planes[0].Blocks, 0);
            Action<string, int, Action<Tile>> write = (file, channels, call) =>
            {
                tile.Outputs = new[] { new Picture(tile.Width, tile.Height, channels) };
                call(tile);
                var samples = (float[])tile.Outputs[0].Samples;
                File.WriteAllBytes(file, samples.SelectMany(BitConverter.GetBytes).ToArray());
            };
            write("decoded", 3, decoder.DecodeTile);
            write("sampled", 4, decoder.SampleTile);
            tile.Inputs = tile.Outputs;
            write("resolved", 3, decoder.ResolveTile);
            File.WriteAllText("shader", decoder.ShaderText("hlsl"));
            foreach (var parameter in decoder.Parameters())
                Print(parameter.Key, parameter.Type == ValueKind.Number ? parameter.Number : (object)parameter.Choice);
        }
    }

    static void Try(string name, Action action)
    {
        try
        {
            action();
            Print(name, "passed");
        }
        catch (Exception failure)
        {
            Print(name, (object)(failure as LmcodecException)?.Status ?? failure.GetType().Name, failure.Message);
        }
    }

    public static void Faults(string[] arguments)
    {
        var halves = new[] { new Picture(12, 8, 3, Enumerable.Repeat((ushort)0x3C00, 12 * 8 * 3).ToArray()) };
        Try("halves", () => Compressor.Compress(plugin, new EncoderSettings(), halves));
        Try("format", () => Compressor.Compress(plugin, new EncoderSettings { Format = "bc-ü" }, halves));
        Try("mips", () => Compressor.Compress(plugin, new EncoderSettings(), halves, mips: true));
        Try("grey", () => Compressor.Compress(plugin, new EncoderSettings(), new[] { new Picture(8, 8, 1) }));
        Try("short", () => new Picture(8, 8, 4, new float[255]));
        Try("json", () => plugin.OpenDecoder("{", 8, 8));
        Try("extension", () => plugin.Extension("none"));

        var codec = plugin.OpenEncoder(new EncoderSettings(), 12, 8);
        var tile = codec.WholeLevel();
        tile.Inputs = halves;
        codec.FinishAnalysis();
        using (var other = plugin.OpenEncoder(new EncoderSettings { Format = "dldr-bc1" }, 12, 8))
            tile.Planes = other.NewPlanes();
        Try("plane", () => codec.EncodeTile(tile));
        tile.Planes = codec.NewPlanes();
        codec.Cancel();
        Try("cancelled", () => codec.EncodeTile(tile));
        codec.Dispose();
        Try("closed", () => codec.EncodeTile(tile));
    }

    // TEXTURE_FORMAT ENCODING COLOUR_SPACE PAGE...: compresses twice and restores, printing the scene each time.
    public static void Menu(string[] arguments)
    {
        PlayerSettings.colorSpace = (ColorSpace)Enum.Parse(typeof(ColorSpace), arguments[2]);
        var pages = new Dictionary<string, object>();
        Lightmapping.lightingDataAsset = new LightingDataAsset { Fields = { ["m_Lightmaps"] = pages } };
        LightmapSettings.lightmaps = arguments.Skip(3).Select(path =>
        {
            var baked = new Texture2D(64, 64, (TextureFormat)Enum.Parse(typeof(TextureFormat), arguments[0]), 7, true);
            baked.Fields["m_LightmapFormat"] = int.Parse(arguments[1]);
            AssetDatabase.CreateAsset(baked, path);
            pages[pages.Count.ToString()] = new Dictionary<string, object> { ["m_Lightmap"] = baked };
            return new LightmapData { lightmapColor = baked };
        }).ToArray();

        foreach (var step in new Action[] { LightmapMenu.Compress, LightmapMenu.Compress, LightmapMenu.Restore })
        {
            step();
            var named = pages.Values.Select(page => (Texture2D)((Dictionary<string, object>)page)["m_Lightmap"]);
            Print("named", string.Join(" ", named.Select(AssetDatabase.GetAssetPath)));
            var shown = LightmapSettings.lightmaps.Select(page => page.lightmapColor);
            Print("shown", string.Join(" ", shown.Select(AssetDatabase.GetAssetPath)));
            foreach (var texture in named.Where(each => each.Levels[0] != null))
            {
                Print("texture", texture.format, texture.IsLinear, texture.Fields["m_LightmapFormat"],
                      texture.mipmapCount);
                File.WriteAllBytes(AssetDatabase.GetAssetPath(texture), texture.Levels[0]);
            }
        }
    }
}
