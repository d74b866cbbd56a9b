// The Tools > lmcodec menu. It swaps the lightmaps that the active scene's Lighting Data Asset names,
// so a build ships ours alone, and a new bake goes back to Unity's.
using System;
using System.Collections.Generic;
using System.IO;
using System.Reflection;
using UnityEditor;
using UnityEngine;

namespace Lmcodec.Editor
{
    public static class LightmapMenu
    {
        const string Suffix = ".lmcodec.asset";

        // A texture's LightmapEncoding, which the built-in pipeline decodes by. It has no public property.
        const string EncodingField = "m_LightmapFormat";

        [MenuItem("Tools/lmcodec/Compress Lightmaps")]
        public static void Compress() => Swap(Compressed);

        [MenuItem("Tools/lmcodec/Restore Unity's Lightmaps")]
        public static void Restore() => Swap(Baked);

        static void Swap(Func<string, Texture2D> textureFor)
        {
            string source = "The active scene";
            try
            {
                SerializedObject lighting = Lightmapping.lightingDataAsset == null
                    ? throw new InvalidOperationException("it has no baked lighting")
                    : AllFieldsOf(Lightmapping.lightingDataAsset);
                SerializedProperty pages = lighting.FindProperty("m_Lightmaps");
                Dictionary<UnityEngine.Object, Texture2D> swaps = new Dictionary<UnityEngine.Object, Texture2D>();
                for (int i = 0; i < pages.arraySize; i++)
                {
                    SerializedProperty page = pages.GetArrayElementAtIndex(i).FindPropertyRelative("m_Lightmap");
                    UnityEngine.Object current = page.objectReferenceValue;
                    if (current == null)
                        continue;
                    source = AssetDatabase.GetAssetPath(current);
                    if (source.EndsWith(Suffix))
                        source = source.Substring(0, source.Length - Suffix.Length);
                    EditorUtility.DisplayProgressBar("lmcodec", source, (float)i / pages.arraySize);
                    page.objectReferenceValue = swaps[current] = textureFor(source);
                }
                // Nothing is applied until every page has its texture.
                lighting.ApplyModifiedProperties();
                AssetDatabase.SaveAssets();
                Show(swaps);
            }
            catch (Exception failure)
            {
                Debug.LogError($"lmcodec: {source}: {failure.Message}");
            }
            finally
            {
                EditorUtility.ClearProgressBar();
            }
        }

        static void Show(Dictionary<UnityEngine.Object, Texture2D> swaps)
        {
            LightmapData[] shown = LightmapSettings.lightmaps;
            foreach (LightmapData page in shown)
                if (page.lightmapColor != null && swaps.TryGetValue(page.lightmapColor, out Texture2D texture))
                    page.lightmapColor = texture;
            LightmapSettings.lightmaps = shown;
        }

        static SerializedObject AllFieldsOf(UnityEngine.Object asset)
        {
            SerializedObject fields = new SerializedObject(asset);
            typeof(SerializedObject).GetProperty("inspectorMode", BindingFlags.NonPublic | BindingFlags.Instance)
                ?.SetValue(fields, InspectorMode.DebugInternal);
            return fields;
        }

        static Texture2D Baked(string source)
        {
            Texture2D baked = AssetDatabase.LoadAssetAtPath<Texture2D>(source);
            return baked != null ? baked : throw new FileNotFoundException("the baked texture is gone");
        }

        // The GPU format, encoding and mips are those that Unity chose for the build target.
        static Texture2D Compressed(string source)
        {
            Texture2D baked = Baked(source);
            int encoding = AllFieldsOf(baked).FindProperty(EncodingField).intValue;
            Plugin plugin = new Plugin();
            EncoderSettings settings = UnityFormats.SettingsFor(
                plugin, (LightmapEncoding)encoding, baked.format.ToString(),
                PlayerSettings.colorSpace == ColorSpace.Gamma);
            CompressedLightmap lightmap =
                Compressor.Compress(plugin, settings, new Picture[] { ReadExr(source) }, baked.mipmapCount > 1);
            if (lightmap.ClippedTexels > 0)
                Debug.LogWarning($"lmcodec: {source}: {lightmap.ClippedTexels} texels are too bright for " +
                                 $"{settings.Format}; a higher Lightmap Encoding holds more");

            CompressedTexture blocks = lightmap.Textures[0];
            Texture2D texture = new Texture2D(blocks.Width, blocks.Height, baked.format, blocks.Levels.Count,
                                              linear: !blocks.Storage.Flags.HasFlag(StorageFlags.Srgb))
            {
                name = Path.GetFileNameWithoutExtension(source + Suffix),
                filterMode = baked.filterMode,
                wrapMode = baked.wrapMode
            };
            for (int level = 0; level < blocks.Levels.Count; level++)
                texture.SetPixelData(blocks.Levels[level], level);
            texture.Apply(updateMipmaps: false);
            SerializedObject fields = AllFieldsOf(texture);
            fields.FindProperty(EncodingField).intValue = encoding;
            fields.FindProperty("m_IsReadable").boolValue = false;
            fields.ApplyModifiedPropertiesWithoutUndo();
            return Save(texture, source + Suffix);
        }

        // Unity's rows run upwards, in this picture as in a texture, so nothing is flipped.
        static Picture ReadExr(string path)
        {
            Texture2D image = new Texture2D(1, 1, TextureFormat.RGBAFloat, 1, linear: true);
            try
            {
                if (!image.LoadImage(File.ReadAllBytes(path)) || image.format != TextureFormat.RGBAFloat)
                    throw new InvalidDataException("it is not an EXR file that Unity can read");
                return new Picture(image.width, image.height, 4, image.GetPixelData<float>(0).ToArray());
            }
            finally
            {
                UnityEngine.Object.DestroyImmediate(image);
            }
        }

        // An asset that exists is overwritten in place, so that references to it hold.
        static Texture2D Save(Texture2D texture, string path)
        {
            Texture2D earlier = AssetDatabase.LoadAssetAtPath<Texture2D>(path);
            if (earlier == null)
            {
                AssetDatabase.CreateAsset(texture, path);
                return texture;
            }
            EditorUtility.CopySerialized(texture, earlier);
            UnityEngine.Object.DestroyImmediate(texture);
            return earlier;
        }
    }
}
