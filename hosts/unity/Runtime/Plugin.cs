// The plugin's catalog, and the opening of codecs.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;

namespace Lmcodec
{
    /// <summary>What to encode to. A null name takes its default, as in lm_encoder_request.</summary>
    public sealed class EncoderSettings
    {
        public string Format { get; set; }
        public string Platform { get; set; }
        public string Layout { get; set; }
        public string Source { get; set; }

        /// <summary>The decode parameters of an earlier map, to use in place of analysis.</summary>
        public string Parameters { get; set; }

        public Dictionary<string, string> Options { get; } = new Dictionary<string, string>();

        internal IntPtr Request(Native call, int width, int height, int layers) =>
            call.Copy(new Abi.EncoderRequest
            {
                StructSize = Native.SizeOf<Abi.EncoderRequest>(),
                Width = width,
                Height = height,
                Layers = layers,
                Format = call.Utf8(Format),
                Platform = call.Utf8(Platform),
                Layout = call.Utf8(Layout),
                Source = call.Utf8(Source),
                Parameters = call.Utf8(Parameters),
                Options = call.Pin(Options.Select(option => new Abi.Option
                {
                    Key = call.Utf8(option.Key),
                    Value = call.Utf8(option.Value)
                }).ToArray()),
                OptionCount = Options.Count
            });
    }

    /// <summary>The lmcodec library. Any number of threads may share one.</summary>
    public sealed class Plugin
    {
        const uint Version = 1;

        internal readonly Abi.PluginV1 Table;

        /// <summary>Loads the library named lmcodec, or throws DllNotFoundException.</summary>
        public Plugin()
        {
            IntPtr table = Entry(Version);
            if (table == IntPtr.Zero)
                throw new LmcodecException(Status.ErrorUnsupported, $"the lmcodec library lacks ABI {Version}");
            Table = Marshal.PtrToStructure<Abi.PluginV1>(table);
        }

        public string Release => Table.Release;

        public List<PlatformInfo> Platforms()
        {
            using (Native call = new Native())
                return call.ReadList<PlatformInfo>(Table.PlatformInfo);
        }

        /// <summary>The formats that a platform's GPUs sample, or all of them.</summary>
        public List<FormatInfo> Formats(string platform = null)
        {
            using (Native call = new Native())
                return call.ReadList<FormatInfo>(Table.FormatInfo, call.Utf8(platform));
        }

        public List<LayoutInfo> Layouts()
        {
            using (Native call = new Native())
                return call.ReadList<LayoutInfo>(Table.LayoutInfo);
        }

        public List<StorageInfo> Storages()
        {
            using (Native call = new Native())
                return call.ReadList<IntPtr>(Table.StorageInfo).ConvertAll(Marshal.PtrToStructure<StorageInfo>);
        }

        /// <summary>The address of an extension's table.</summary>
        public IntPtr Extension(string name)
        {
            using (Native call = new Native())
            {
                call.Check(Table.GetExtension(call.Utf8(name), out IntPtr table, call.Error));
                return table;
            }
        }

        /// <summary>Raises a size to the smallest that the format and every graphics API allow.</summary>
        public void PadSize(EncoderSettings settings, ref int width, ref int height)
        {
            using (Native call = new Native())
                call.Check(Table.PaddedSize(settings.Request(call, width, height, 1), out width, out height,
                                            call.Error));
        }

        /// <summary>With a size of 0 by 0, the codec only describes itself.</summary>
        public Codec OpenEncoder(EncoderSettings settings, int width, int height, int layers = 1)
        {
            using (Native call = new Native())
            {
                call.Check(Table.OpenEncoder(settings.Request(call, width, height, layers), out IntPtr codec,
                                             call.Error));
                return new Codec(Table, codec, width, height);
            }
        }

        /// <summary>For a foreign texture, give null parameters and its Vulkan format.</summary>
        public Codec OpenDecoder(string parameters, int width, int height, uint vkFormat = 0,
                                 DecodeFlags flags = 0)
        {
            using (Native call = new Native())
            {
                IntPtr request = call.Copy(new Abi.DecoderRequest
                {
                    StructSize = Native.SizeOf<Abi.DecoderRequest>(),
                    Width = width,
                    Height = height,
                    VkFormat = vkFormat,
                    Parameters = call.Utf8(parameters),
                    Flags = flags
                });
                call.Check(Table.OpenDecoder(request, out IntPtr codec, call.Error));
                return new Codec(Table, codec, width, height);
            }
        }

        [DllImport("lmcodec", EntryPoint = "lm_plugin_entry", CallingConvention = CallingConvention.Cdecl)]
        static extern IntPtr Entry(uint version);
    }
}
