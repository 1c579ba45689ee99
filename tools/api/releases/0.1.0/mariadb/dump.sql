/*M!999999\- enable the sandbox mode */ 

/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!40101 SET @OLD_CHARACTER_SET_RESULTS=@@CHARACTER_SET_RESULTS */;
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;
/*!40101 SET NAMES utf8mb4 */;
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;
DROP TABLE IF EXISTS `attachments`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `attachments` (
  `message_id` bigint(20) NOT NULL,
  `position` bigint(20) NOT NULL,
  `file_id` bigint(20) NOT NULL,
  `description` varchar(256) DEFAULT NULL,
  `spoiler` smallint(6) NOT NULL DEFAULT 0,
  PRIMARY KEY (`message_id`,`position`),
  KEY `attachments_by_file_id` (`file_id`),
  CONSTRAINT `attachments_file_id` FOREIGN KEY (`file_id`) REFERENCES `files` (`id`) ON DELETE CASCADE,
  CONSTRAINT `attachments_message_id` FOREIGN KEY (`message_id`) REFERENCES `messages` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `attachments` WRITE;
/*!40000 ALTER TABLE `attachments` DISABLE KEYS */;
INSERT INTO `attachments` VALUES
(9680114679831,0,9680114417699,'Une photo',1),
(9680114745344,0,9680114417700,NULL,0);
/*!40000 ALTER TABLE `attachments` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `audit_entries`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `audit_entries` (
  `id` bigint(20) NOT NULL,
  `sphere_id` bigint(20) NOT NULL,
  `actor_id` bigint(20) NOT NULL,
  `action` varchar(32) NOT NULL,
  `target_id` bigint(20) DEFAULT NULL,
  `channel_id` bigint(20) DEFAULT NULL,
  `note` text DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `audit_entries_by_sphere_id_id` (`sphere_id`,`id`),
  CONSTRAINT `audit_entries_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `audit_entries` WRITE;
/*!40000 ALTER TABLE `audit_entries` DISABLE KEYS */;
INSERT INTO `audit_entries` VALUES
(9680114417669,9680114352134,9680114286592,'CATEGORY_CREATE',9680114417668,NULL,'Staff'),
(9680114417671,9680114352134,9680114286592,'CHANNEL_CREATE',NULL,9680114417670,'hidden'),
(9680114417673,9680114352134,9680114286592,'CHANNEL_CREATE',NULL,9680114417672,'news'),
(9680114417675,9680114352134,9680114286592,'CHANNEL_CREATE',NULL,9680114417674,'doomed'),
(9680114417677,9680114352134,9680114286592,'CHANNEL_CREATE',NULL,9680114417676,'voice'),
(9680114417679,9680114352134,9680114286592,'ROLE_CREATE',9680114417678,NULL,'Staff'),
(9680114417681,9680114352134,9680114286592,'ROLE_CREATE',9680114417680,NULL,'Quiet'),
(9680114417682,9680114352134,9680114286592,'ROLE_ASSIGN',9680114286594,NULL,'Staff'),
(9680114417683,9680114352134,9680114286592,'ROLE_ASSIGN',9680114286594,NULL,'Quiet'),
(9680114417684,9680114352134,9680114286592,'ROLE_ASSIGN',9680114286598,NULL,'Quiet'),
(9680114417685,9680114352134,9680114286592,'CHANNEL_PERMISSIONS',NULL,9680114417670,NULL),
(9680114417686,9680114352134,9680114286592,'CHANNEL_PERMISSIONS',9680114417678,9680114417670,NULL),
(9680114417687,9680114352134,9680114286592,'CHANNEL_PERMISSIONS',NULL,9680114417672,NULL),
(9680114417691,9680114352134,9680114286592,'EMOJI_CREATE',9680114417690,NULL,'sprout'),
(9680114417695,9680114417692,9680114286592,'INVITE_CREATE',NULL,NULL,NULL),
(9680114417696,9680114417692,9680114286592,'INVITE_CREATE',NULL,NULL,NULL),
(9680114679830,9680114352134,9680114286594,'MESSAGE_DELETE',NULL,9680114352135,'1'),
(9680114810890,9680114352134,9680114286592,'WEBHOOK_CREATE',9680114810889,9680114352135,'Weather'),
(9680115138562,9680114352134,9680114286592,'CHANNEL_UPDATE',NULL,9680114417672,'name'),
(9680115138563,9680114352134,9680114286594,'MEMBER_TIMEOUT',9680114286598,NULL,'604800 s'),
(9680115138564,9680114352134,9680114286594,'MEMBER_BAN',9680114286600,NULL,'Spam 🥫'),
(9680115138565,9680114352134,9680114286592,'CHANNEL_DELETE',NULL,NULL,'doomed');
/*!40000 ALTER TABLE `audit_entries` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `bans`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `bans` (
  `sphere_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `reason` text DEFAULT NULL,
  PRIMARY KEY (`sphere_id`,`user_id`),
  KEY `bans_user_id` (`user_id`),
  CONSTRAINT `bans_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE,
  CONSTRAINT `bans_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `bans` WRITE;
/*!40000 ALTER TABLE `bans` DISABLE KEYS */;
INSERT INTO `bans` VALUES
(9680114352134,9680114286600,'Spam 🥫');
/*!40000 ALTER TABLE `bans` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `blobs`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `blobs` (
  `hash` varchar(64) NOT NULL,
  `object_key` varchar(128) NOT NULL,
  `size` bigint(20) NOT NULL,
  `content_type` varchar(255) NOT NULL,
  `kind` varchar(16) NOT NULL,
  `width` bigint(20) DEFAULT NULL,
  `height` bigint(20) DEFAULT NULL,
  `frames` bigint(20) DEFAULT NULL,
  `thumbhash` varchar(64) DEFAULT NULL,
  PRIMARY KEY (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `blobs` WRITE;
/*!40000 ALTER TABLE `blobs` DISABLE KEYS */;
INSERT INTO `blobs` VALUES
('3828eeee974aa7486e7acc258e5c73a0115e168444d6688deb8d5d1306d1f57d','blobs/38/3828eeee974aa7486e7acc258e5c73a0115e168444d6688deb8d5d1306d1f57d-72ffc172',14,'text/plain; charset=utf-8','text',NULL,NULL,NULL,NULL),
('3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f','blobs/3a/3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f-5180b203',469,'image/png','image',64,48,1,'HwgONYhlcXBnZ3hIeIiId6A4aI+L'),
('b841c6e0391a6058aff8e053ed653e3dd2b3baffe2369122a5b275a0b6795b7d','blobs/b8/b841c6e0391a6058aff8e053ed653e3dd2b3baffe2369122a5b275a0b6795b7d-f097b16e',1879,'video/webm','video',64,48,NULL,NULL),
('e0d090b8a58c3d01eeb313ba9d67ffb38834cc8afb7e4b8b669362b213c42e52','blobs/e0/e0d090b8a58c3d01eeb313ba9d67ffb38834cc8afb7e4b8b669362b213c42e52-fe0e232e',17,'text/plain; charset=utf-8','text',NULL,NULL,NULL,NULL);
/*!40000 ALTER TABLE `blobs` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `categories`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `categories` (
  `id` bigint(20) NOT NULL,
  `sphere_id` bigint(20) NOT NULL,
  `name` varchar(32) NOT NULL,
  `position` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `categories_by_sphere_id` (`sphere_id`),
  CONSTRAINT `categories_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `categories` WRITE;
/*!40000 ALTER TABLE `categories` DISABLE KEYS */;
INSERT INTO `categories` VALUES
(9680114352134,9680114352134,'uncategorised',0),
(9680114417668,9680114352134,'Staff',1),
(9680114417692,9680114417692,'uncategorised',0);
/*!40000 ALTER TABLE `categories` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `channels`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `channels` (
  `id` bigint(20) NOT NULL,
  `type` varchar(8) NOT NULL,
  `sphere_id` bigint(20) DEFAULT NULL,
  `category_id` bigint(20) DEFAULT NULL,
  `name` varchar(32) NOT NULL,
  `topic` text DEFAULT NULL,
  `position` bigint(20) NOT NULL DEFAULT 0,
  `overrides` mediumtext DEFAULT NULL,
  `owner_id` bigint(20) DEFAULT NULL,
  `icon` bigint(20) DEFAULT NULL,
  `last_message_id` bigint(20) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  KEY `channels_by_sphere_id` (`sphere_id`),
  CONSTRAINT `channels_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `channels` WRITE;
/*!40000 ALTER TABLE `channels` DISABLE KEYS */;
INSERT INTO `channels` VALUES
(9680114352135,'TEXT',9680114352134,9680114352134,'general',NULL,0,NULL,NULL,NULL,9680115138560),
(9680114417670,'TEXT',9680114352134,9680114417668,'hidden','Для своих',0,'[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576},{\"role_id\":9680114417678,\"allow\":1048576,\"deny\":0}]',NULL,NULL,9680115138561),
(9680114417672,'TEXT',9680114352134,9680114352134,'notices',NULL,1,'[{\"role_id\":\"default\",\"allow\":0,\"deny\":4194304}]',NULL,NULL,9680114745345),
(9680114417676,'VOICE',9680114352134,9680114352134,'voice',NULL,2,NULL,NULL,NULL,0),
(9680114417693,'TEXT',9680114417692,9680114417692,'general',NULL,0,NULL,NULL,NULL,9680114417698),
(9680114745354,'DIRECT',NULL,NULL,'',NULL,0,NULL,9680114286592,NULL,9680114745358),
(9680114810880,'GROUP',NULL,NULL,'Trío','Plans',0,NULL,9680114286592,NULL,9680114810884);
/*!40000 ALTER TABLE `channels` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `codes`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `codes` (
  `user_id` bigint(20) NOT NULL,
  `purpose` varchar(16) NOT NULL,
  `code` bigint(20) NOT NULL,
  `attempts` bigint(20) NOT NULL DEFAULT 0,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`user_id`,`purpose`),
  CONSTRAINT `codes_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `codes` WRITE;
/*!40000 ALTER TABLE `codes` DISABLE KEYS */;
/*!40000 ALTER TABLE `codes` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `deleted_channels`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `deleted_channels` (
  `id` bigint(20) NOT NULL,
  `sphere_id` bigint(20) DEFAULT NULL,
  `purged` smallint(6) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  KEY `deleted_channels_by_purged` (`purged`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `deleted_channels` WRITE;
/*!40000 ALTER TABLE `deleted_channels` DISABLE KEYS */;
INSERT INTO `deleted_channels` VALUES
(9680114417674,9680114352134,0);
/*!40000 ALTER TABLE `deleted_channels` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `emojis`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `emojis` (
  `id` bigint(20) NOT NULL,
  `sphere_id` bigint(20) NOT NULL,
  `file_id` bigint(20) NOT NULL,
  `uploader_id` bigint(20) NOT NULL,
  `name` varchar(32) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `emojis_by_sphere_id` (`sphere_id`),
  KEY `emojis_by_file_id` (`file_id`),
  KEY `emojis_by_uploader_id` (`uploader_id`),
  CONSTRAINT `emojis_file_id` FOREIGN KEY (`file_id`) REFERENCES `files` (`id`) ON DELETE CASCADE,
  CONSTRAINT `emojis_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `emojis` WRITE;
/*!40000 ALTER TABLE `emojis` DISABLE KEYS */;
INSERT INTO `emojis` VALUES
(9680114417690,9680114352134,9680114417689,9680114286592,'sprout');
/*!40000 ALTER TABLE `emojis` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `events`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `events` (
  `seq` bigint(20) NOT NULL,
  `at` bigint(20) NOT NULL,
  `body` mediumtext NOT NULL,
  PRIMARY KEY (`seq`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `events` WRITE;
/*!40000 ALTER TABLE `events` DISABLE KEYS */;
INSERT INTO `events` VALUES
(1,1797706823435,'{\"seq\":1,\"at\":1797706823433,\"to\":[9680114286592],\"payload\":{\"op\":\"USER_UPDATE\",\"d\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"BUSY\",\"text\":\"忙しい\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0,\"email\":\"owner@example.org\",\"verified\":true}}}'),
(2,1797706823435,'{\"seq\":2,\"at\":1797706823435,\"to\":[9680114286592],\"except\":9680114286592,\"payload\":{\"op\":\"USER_UPDATE\",\"d\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0}}}'),
(3,1797706823471,'{\"seq\":3,\"at\":1797706823471,\"to\":[9680114286592],\"payload\":{\"op\":\"USER_SETTINGS_UPDATE\",\"d\":{\"theme\":\"dark\",\"nested\":{\"list\":[1,null,\"ü\"]}}}}'),
(4,1797706823495,'{\"seq\":4,\"at\":1797706823491,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"OUTGOING\"}}}'),
(5,1797706823495,'{\"seq\":5,\"at\":1797706823495,\"to\":[9680114286596],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"status\":\"INCOMING\"}}}'),
(6,1797706823556,'{\"seq\":6,\"at\":1797706823550,\"to\":[9680114286596],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"status\":\"FRIEND\"}}}'),
(7,1797706823556,'{\"seq\":7,\"at\":1797706823556,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"FRIEND\"}}}'),
(8,1797706823631,'{\"seq\":8,\"at\":1797706823626,\"to\":[9680114286602],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"status\":\"OUTGOING\"}}}'),
(9,1797706823631,'{\"seq\":9,\"at\":1797706823631,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286602,\"username\":\"outsider\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"INCOMING\"}}}'),
(10,1797706823649,'{\"seq\":10,\"at\":1797706823647,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"BLOCKED\"}}}'),
(11,1797706823782,'{\"seq\":11,\"at\":1797706823782,\"to\":[9680114352131],\"payload\":{\"op\":\"LOGOUT\"}}'),
(12,1797706823914,'{\"seq\":12,\"at\":1797706823914,\"to\":[9680114286592],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":1,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000}],\"emojis\":[]}}}'),
(13,1797706823914,'{\"seq\":13,\"at\":1797706823914,\"to\":[9680114352134],\"except\":9680114286592,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000}}}'),
(14,1797706823995,'{\"seq\":14,\"at\":1797706823995,\"to\":[9680114286594],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":2,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000}],\"emojis\":[]}}}'),
(15,1797706823995,'{\"seq\":15,\"at\":1797706823995,\"to\":[9680114352134],\"except\":9680114286594,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000}}}'),
(16,1797706824014,'{\"seq\":16,\"at\":1797706824014,\"to\":[9680114286596],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":3,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(17,1797706824014,'{\"seq\":17,\"at\":1797706824014,\"to\":[9680114352134],\"except\":9680114286596,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}}}'),
(18,1797706824037,'{\"seq\":18,\"at\":1797706824037,\"to\":[9680114286598],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":4,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(19,1797706824037,'{\"seq\":19,\"at\":1797706824037,\"to\":[9680114352134],\"except\":9680114286598,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}}}'),
(20,1797706824057,'{\"seq\":20,\"at\":1797706824057,\"to\":[9680114286600],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":5,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(21,1797706824057,'{\"seq\":21,\"at\":1797706824057,\"to\":[9680114352134],\"except\":9680114286600,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}}}'),
(22,1797706824083,'{\"seq\":22,\"at\":1797706824083,\"to\":[9680114286606],\"grant\":[9680114352134,9680114352135],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":6,\"roles\":[],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286606,\"username\":\"erased\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(23,1797706824083,'{\"seq\":23,\"at\":1797706824083,\"to\":[9680114352134],\"except\":9680114286606,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286606,\"username\":\"erased\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000}}}'),
(24,1797706824107,'{\"seq\":24,\"at\":1797706824107,\"to\":[9680114352134],\"payload\":{\"op\":\"CATEGORY_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"category\":{\"id\":9680114417668,\"name\":\"Staff\",\"position\":1,\"channels\":[]}}}}'),
(25,1797706824147,'{\"seq\":25,\"at\":1797706824143,\"to\":[9680114286592],\"grant\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417670,\"sphere_id\":9680114352134,\"name\":\"hidden\",\"topic\":\"Для своих\",\"position\":0,\"category_id\":9680114417668}}}}'),
(26,1797706824147,'{\"seq\":26,\"at\":1797706824143,\"to\":[9680114286594,9680114286596,9680114286598,9680114286600,9680114286606],\"grant\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417670,\"sphere_id\":9680114352134,\"name\":\"hidden\",\"topic\":\"Для своих\",\"position\":0,\"category_id\":9680114417668}}}}'),
(27,1797706824208,'{\"seq\":27,\"at\":1797706824208,\"to\":[9680114286592],\"grant\":[9680114417672],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417672,\"sphere_id\":9680114352134,\"name\":\"news\",\"position\":1,\"category_id\":9680114352134}}}}'),
(28,1797706824208,'{\"seq\":28,\"at\":1797706824208,\"to\":[9680114286594,9680114286596,9680114286598,9680114286600,9680114286606],\"grant\":[9680114417672],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417672,\"sphere_id\":9680114352134,\"name\":\"news\",\"position\":1,\"category_id\":9680114352134}}}}'),
(29,1797706824246,'{\"seq\":29,\"at\":1797706824245,\"to\":[9680114286592],\"grant\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134}}}}'),
(30,1797706824246,'{\"seq\":30,\"at\":1797706824245,\"to\":[9680114286594,9680114286596,9680114286598,9680114286600,9680114286606],\"grant\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134}}}}'),
(31,1797706824271,'{\"seq\":31,\"at\":1797706824270,\"to\":[9680114286592],\"grant\":[9680114417676],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"VOICE\",\"id\":9680114417676,\"sphere_id\":9680114352134,\"name\":\"voice\",\"position\":3,\"category_id\":9680114352134}}}}'),
(32,1797706824271,'{\"seq\":32,\"at\":1797706824270,\"to\":[9680114286594,9680114286596,9680114286598,9680114286600,9680114286606],\"grant\":[9680114417676],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"VOICE\",\"id\":9680114417676,\"sphere_id\":9680114352134,\"name\":\"voice\",\"position\":3,\"category_id\":9680114352134}}}}'),
(33,1797706824305,'{\"seq\":33,\"at\":1797706824302,\"to\":[9680114352134],\"payload\":{\"op\":\"ROLE_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"role\":{\"id\":9680114417678,\"sphere_id\":9680114352134,\"name\":\"Staff\",\"colour\":\"#e67e22\",\"rank\":0,\"allow\":34368127360,\"deny\":0}}}}'),
(34,1797706824327,'{\"seq\":34,\"at\":1797706824327,\"to\":[9680114352134],\"payload\":{\"op\":\"ROLE_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"role\":{\"id\":9680114417680,\"sphere_id\":9680114352134,\"name\":\"Quiet\",\"rank\":1,\"allow\":0,\"deny\":536870912}}}}'),
(35,1797706824353,'{\"seq\":35,\"at\":1797706824349,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286594,\"data\":{\"roles\":[9680114417678]}}}}'),
(36,1797706824375,'{\"seq\":36,\"at\":1797706824372,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286594,\"data\":{\"roles\":[9680114417678,9680114417680]}}}}'),
(37,1797706824402,'{\"seq\":37,\"at\":1797706824399,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286598,\"data\":{\"roles\":[9680114417680]}}}}'),
(38,1797706824434,'{\"seq\":38,\"at\":1797706824425,\"to\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417670,\"data\":{\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576}]}}}}'),
(39,1797706824434,'{\"seq\":39,\"at\":1797706824430,\"to\":[9680114286592],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(40,1797706824434,'{\"seq\":40,\"at\":1797706824431,\"to\":[9680114286594],\"revoke\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417670}}}'),
(41,1797706824434,'{\"seq\":41,\"at\":1797706824431,\"to\":[9680114286594],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(42,1797706824434,'{\"seq\":42,\"at\":1797706824433,\"to\":[9680114286596,9680114286600,9680114286606],\"revoke\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417670}}}'),
(43,1797706824434,'{\"seq\":43,\"at\":1797706824433,\"to\":[9680114286596,9680114286600,9680114286606],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(44,1797706824434,'{\"seq\":44,\"at\":1797706824434,\"to\":[9680114286598],\"revoke\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417670}}}'),
(45,1797706824434,'{\"seq\":45,\"at\":1797706824434,\"to\":[9680114286598],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(46,1797706824453,'{\"seq\":46,\"at\":1797706824450,\"to\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417670,\"data\":{\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576},{\"role_id\":9680114417678,\"allow\":1048576,\"deny\":0}]}}}}'),
(47,1797706824453,'{\"seq\":47,\"at\":1797706824453,\"to\":[9680114286592],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(48,1797706824453,'{\"seq\":48,\"at\":1797706824453,\"to\":[9680114286594],\"grant\":[9680114417670],\"payload\":{\"op\":\"SPHERE_CHANNEL_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"channel\":{\"type\":\"TEXT\",\"id\":9680114417670,\"sphere_id\":9680114352134,\"name\":\"hidden\",\"topic\":\"Для своих\",\"position\":0,\"category_id\":9680114417668,\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576},{\"role_id\":9680114417678,\"allow\":1048576,\"deny\":0}]}}}}'),
(49,1797706824453,'{\"seq\":49,\"at\":1797706824453,\"to\":[9680114286594],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(50,1797706824453,'{\"seq\":50,\"at\":1797706824453,\"to\":[9680114286596,9680114286600,9680114286606],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(51,1797706824453,'{\"seq\":51,\"at\":1797706824453,\"to\":[9680114286598],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(52,1797706824480,'{\"seq\":52,\"at\":1797706824477,\"to\":[9680114417672],\"payload\":{\"op\":\"SPHERE_CHANNEL_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417672,\"data\":{\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":4194304}]}}}}'),
(53,1797706824480,'{\"seq\":53,\"at\":1797706824480,\"to\":[9680114286592],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(54,1797706824480,'{\"seq\":54,\"at\":1797706824480,\"to\":[9680114286594],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(55,1797706824480,'{\"seq\":55,\"at\":1797706824480,\"to\":[9680114286596,9680114286600,9680114286606],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(56,1797706824480,'{\"seq\":56,\"at\":1797706824480,\"to\":[9680114286598],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(57,1797706824550,'{\"seq\":57,\"at\":1797706824549,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286596,\"data\":{\"nickname\":\"Садовник\",\"sphere_bio\":\"Grows things\",\"sphere_status\":\"Weeding\",\"sphere_avatar\":9680114417688}}}}'),
(58,1797706824592,'{\"seq\":58,\"at\":1797706824591,\"to\":[9680114352134],\"payload\":{\"op\":\"EMOJI_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"emoji\":{\"id\":9680114417690,\"file_id\":9680114417689,\"name\":\"sprout\",\"uploader_id\":9680114286592,\"sphere_id\":9680114352134}}}}'),
(59,1797706824609,'{\"seq\":59,\"at\":1797706824609,\"to\":[9680114286592],\"grant\":[9680114417692,9680114417693],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114417692,\"owner_id\":9680114286592,\"slug\":\"cellar\",\"type\":\"HYBRID\",\"badges\":0,\"private\":true,\"default_permissions\":1047532544,\"member_count\":1,\"roles\":[],\"categories\":[{\"id\":9680114417692,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114417693,\"sphere_id\":9680114417692,\"name\":\"general\",\"position\":0,\"category_id\":9680114417692}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114417692,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(60,1797706824609,'{\"seq\":60,\"at\":1797706824609,\"to\":[9680114417692],\"except\":9680114286592,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114417692,\"roles\":[],\"joined_at\":1797706824000}}}'),
(61,1797706824634,'{\"seq\":61,\"at\":1797706824634,\"to\":[9680114286592],\"payload\":{\"op\":\"INVITE_CREATE\",\"d\":{\"code\":\"59f68484c21f23dc\",\"sphere_id\":9680114417692,\"creator_id\":9680114286592,\"uses_left\":null,\"expires_at\":null}}}'),
(62,1797706824652,'{\"seq\":62,\"at\":1797706824651,\"to\":[9680114286592],\"payload\":{\"op\":\"INVITE_CREATE\",\"d\":{\"code\":\"5b0355eb5f58fc10\",\"sphere_id\":9680114417692,\"creator_id\":9680114286592,\"uses_left\":5,\"expires_at\":1798311624650}}}'),
(63,1797706824679,'{\"seq\":63,\"at\":1797706824679,\"to\":[9680114286596],\"grant\":[9680114417692,9680114417693],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114417692,\"owner_id\":9680114286592,\"slug\":\"cellar\",\"type\":\"HYBRID\",\"badges\":0,\"private\":true,\"default_permissions\":1047532544,\"member_count\":2,\"roles\":[],\"categories\":[{\"id\":9680114417692,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114417693,\"sphere_id\":9680114417692,\"name\":\"general\",\"position\":0,\"category_id\":9680114417692}]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114417692,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114417692,\"roles\":[],\"joined_at\":1797706824000}],\"emojis\":[]}}}'),
(64,1797706824679,'{\"seq\":64,\"at\":1797706824679,\"to\":[9680114417692],\"except\":9680114286596,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114417692,\"roles\":[],\"joined_at\":1797706824000}}}'),
(65,1797706824729,'{\"seq\":65,\"at\":1797706824729,\"to\":[9680114417693],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114417698,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"For members only\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417693,\"sphere_id\":9680114417692,\"name\":\"general\",\"position\":0,\"category_id\":9680114417692},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(66,1797706828537,'{\"seq\":66,\"at\":1797706828536,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679808,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"The TOMATOES are ripe\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(67,1797706828555,'{\"seq\":67,\"at\":1797706828555,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679809,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Crème brûlée für alle\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(68,1797706828571,'{\"seq\":68,\"at\":1797706828570,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679810,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Помидоры созрели\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(69,1797706828587,'{\"seq\":69,\"at\":1797706828587,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679811,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Οι ντομάτες ωρίμασαν\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(70,1797706828610,'{\"seq\":70,\"at\":1797706828610,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679812,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"نضجت الطماطم اليوم\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(71,1797706828637,'{\"seq\":71,\"at\":1797706828637,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679813,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"עגבניות בשלות\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(72,1797706828651,'{\"seq\":72,\"at\":1797706828651,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679814,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"टमाटर पक गए\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(73,1797706828662,'{\"seq\":73,\"at\":1797706828662,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679815,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"今天的西红柿熟了\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(74,1797706828679,'{\"seq\":74,\"at\":1797706828678,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679816,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"庭のトマトが赤い\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(75,1797706828690,'{\"seq\":75,\"at\":1797706828690,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679817,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"빨간 토마토 하나\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(76,1797706828699,'{\"seq\":76,\"at\":1797706828699,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679818,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"มะเขือเทศสุกแล้ว\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(77,1797706828717,'{\"seq\":77,\"at\":1797706828717,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679819,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Quotes \' \\\" \\\\ \\\\n %_ <b>\\t𝒳 👩‍🌾\\nand a second line\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(78,1797706828727,'{\"seq\":78,\"at\":1797706828727,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679820,\"author\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"A word from muted\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(79,1797706828740,'{\"seq\":79,\"at\":1797706828740,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679821,\"author\":{\"id\":9680114286606,\"username\":\"erased\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"A word from erased\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(80,1797706828751,'{\"seq\":80,\"at\":1797706828751,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679822,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"A frist draft\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(81,1797706828788,'{\"seq\":81,\"at\":1797706828782,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_UPDATE\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679822,\"data\":{\"content\":\"A corrected draft\"},\"edited_at\":1797706828781}}}'),
(82,1797706828820,'{\"seq\":82,\"at\":1797706828820,\"to\":[9680114286596],\"payload\":{\"op\":\"READ_MARKER_UPDATE\",\"d\":{\"channel_id\":9680114352135,\"last_read_id\":9680114679822,\"mention_count\":0}}}'),
(83,1797706828839,'{\"seq\":83,\"at\":1797706828837,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679823,\"author\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"A reply for <@9680114286596>\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[],\"reference\":{\"id\":9680114679822,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"A corrected draft\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[],\"edited_at\":1797706828781}}}}'),
(84,1797706828839,'{\"seq\":84,\"at\":1797706828839,\"to\":[9680114286596],\"payload\":{\"op\":\"READ_MARKER_UPDATE\",\"d\":{\"channel_id\":9680114352135,\"last_read_id\":9680114679822,\"mention_count\":1}}}'),
(85,1797706828867,'{\"seq\":85,\"at\":1797706828865,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_REACT\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679822,\"user_id\":9680114286592,\"emoji\":{\"type\":\"UNICODE\",\"emoji\":\"👍🏽\"}}}}'),
(86,1797706828885,'{\"seq\":86,\"at\":1797706828882,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_REACT\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679822,\"user_id\":9680114286592,\"emoji\":{\"type\":\"CUSTOM\",\"emoji\":{\"id\":9680114417690,\"sphere_id\":9680114352134,\"file_id\":9680114417689,\"uploader_id\":9680114286592,\"name\":\"sprout\"}}}}}'),
(87,1797706828898,'{\"seq\":87,\"at\":1797706828896,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_REACT\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679822,\"user_id\":9680114286596,\"emoji\":{\"type\":\"UNICODE\",\"emoji\":\"👍🏽\"}}}}'),
(88,1797706828910,'{\"seq\":88,\"at\":1797706828909,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_REACT\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679822,\"user_id\":9680114286596,\"emoji\":{\"type\":\"CUSTOM\",\"emoji\":{\"id\":9680114417690,\"sphere_id\":9680114352134,\"file_id\":9680114417689,\"uploader_id\":9680114286592,\"name\":\"sprout\"}}}}}'),
(89,1797706828928,'{\"seq\":89,\"at\":1797706828928,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679828,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Withdrawn\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(90,1797706828941,'{\"seq\":90,\"at\":1797706828941,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679829,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"A reply to nothing\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[],\"reference\":{\"id\":9680114679828,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Withdrawn\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}}'),
(91,1797706828970,'{\"seq\":91,\"at\":1797706828970,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_DELETE\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114679828}}}'),
(92,1797706828994,'{\"seq\":92,\"at\":1797706828994,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114679831,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":null,\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[{\"file\":{\"id\":9680114417699,\"name\":\"写真 \'one\'.png\",\"bucket\":\"attachments\",\"metadata\":{\"type\":\"IMAGE\",\"width\":64,\"height\":48,\"thumbhash\":\"HwgONYhlcXBnZ3hIeIiId6A4aI+L\"}},\"description\":\"Une photo\",\"spoiler\":true}],\"embeds\":[{\"type\":\"CUSTOM\",\"content\":\"Inside an embed\",\"color\":12,\"border_colour\":200}],\"reactions\":[],\"_disguise\":{\"name\":\"Scarecrow\",\"avatar\":null}}}}'),
(93,1797706829033,'{\"seq\":93,\"at\":1797706829033,\"to\":[9680114417670],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745344,\"author\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Staff tomatoes\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417670,\"sphere_id\":9680114352134,\"name\":\"hidden\",\"topic\":\"Для своих\",\"position\":0,\"category_id\":9680114417668,\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576},{\"role_id\":9680114417678,\"allow\":1048576,\"deny\":0}]},\"attachments\":[{\"file\":{\"id\":9680114417700,\"name\":\"secret.txt\",\"bucket\":\"attachments\",\"metadata\":{\"type\":\"TEXT\"},\"key\":\"e35587e3d11ca8b69ad829e18bdbcd6f\"},\"description\":null}],\"embeds\":[],\"reactions\":[]}}}'),
(94,1797706829047,'{\"seq\":94,\"at\":1797706829047,\"to\":[9680114417672],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745345,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"An announcement\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417672,\"sphere_id\":9680114352134,\"name\":\"news\",\"position\":1,\"category_id\":9680114352134,\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":4194304}]},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(95,1797706829072,'{\"seq\":95,\"at\":1797706829072,\"to\":[9680114417674],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745346,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Doomed one\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(96,1797706829120,'{\"seq\":96,\"at\":1797706829119,\"to\":[9680114417674],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745347,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Doomed two\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(97,1797706829132,'{\"seq\":97,\"at\":1797706829132,\"to\":[9680114417674],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745348,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Doomed three\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(98,1797706829212,'{\"seq\":98,\"at\":1797706829212,\"to\":[9680114286592,9680114352134,9680114417692,9680114286596],\"payload\":{\"op\":\"PRESENCE_UPDATE\",\"d\":{\"user_id\":9680114286592,\"status\":{\"type\":\"BUSY\",\"text\":\"忙しい\"}}}}'),
(99,1797706829227,'{\"seq\":99,\"at\":1797706829226,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745349,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"BUSY\",\"text\":\"忙しい\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"See http://127.0.0.1:35213/page\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(100,1797706829501,'{\"seq\":100,\"at\":1797706829501,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_EMBED_POPULATE\",\"d\":{\"channel_id\":9680114352135,\"message_id\":9680114745349,\"embeds\":[{\"type\":\"WEBSITE\",\"url\":\"http://127.0.0.1:35213/page\",\"name\":null,\"title\":\"A page\",\"description\":null,\"colour\":null,\"image\":null,\"image_width\":null,\"image_height\":null}]}}}'),
(101,1797706829532,'{\"seq\":101,\"at\":1797706829532,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745350,\"author\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Buy now\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(102,1797706829623,'{\"seq\":102,\"at\":1797706829623,\"to\":[9680114286592,9680114352134,9680114417692,9680114286596],\"payload\":{\"op\":\"PRESENCE_UPDATE\",\"d\":{\"user_id\":9680114286592,\"status\":{\"type\":\"OFFLINE\"}}}}'),
(103,1797706829678,'{\"seq\":103,\"at\":1797706829678,\"to\":[9680114286596],\"payload\":{\"op\":\"REPORT_CREATE\",\"d\":{\"report_id\":9680114745351}}}'),
(104,1797706829714,'{\"seq\":104,\"at\":1797706829714,\"to\":[9680114286596],\"payload\":{\"op\":\"REPORT_CREATE\",\"d\":{\"report_id\":9680114745352}}}'),
(105,1797706829763,'{\"seq\":105,\"at\":1797706829760,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745353,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Sent once\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(106,1797706829841,'{\"seq\":106,\"at\":1797706829841,\"to\":[9680114286592,9680114286596],\"grant\":[9680114745354],\"payload\":{\"op\":\"CHANNEL_CREATE\",\"d\":{\"type\":\"DIRECT\",\"id\":9680114745354,\"owner\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"recipient\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0}}}}'),
(107,1797706829891,'{\"seq\":107,\"at\":1797706829891,\"to\":[9680114745354],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745357,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"Just between us\",\"channel\":{\"type\":\"DIRECT\",\"id\":9680114745354,\"owner\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"recipient\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0}},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(108,1797706829908,'{\"seq\":108,\"at\":1797706829908,\"to\":[9680114745354],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114745358,\"author\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Agreed\",\"channel\":{\"type\":\"DIRECT\",\"id\":9680114745354,\"owner\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"recipient\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0}},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(109,1797706829937,'{\"seq\":109,\"at\":1797706829935,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"OUTGOING\"}}}'),
(110,1797706829937,'{\"seq\":110,\"at\":1797706829937,\"to\":[9680114286594],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"status\":\"INCOMING\"}}}'),
(111,1797706829973,'{\"seq\":111,\"at\":1797706829969,\"to\":[9680114286594],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"status\":\"FRIEND\"}}}'),
(112,1797706829973,'{\"seq\":112,\"at\":1797706829973,\"to\":[9680114286592],\"payload\":{\"op\":\"RELATIONSHIP_UPDATE\",\"d\":{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"status\":\"FRIEND\"}}}'),
(113,1797706830067,'{\"seq\":113,\"at\":1797706830066,\"to\":[9680114286592,9680114286596,9680114286594],\"grant\":[9680114810880],\"payload\":{\"op\":\"CHANNEL_CREATE\",\"d\":{\"type\":\"GROUP\",\"id\":9680114810880,\"owner\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"name\":\"Trío\",\"members\":[{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0}],\"topic\":\"Plans\"}}}'),
(114,1797706830133,'{\"seq\":114,\"at\":1797706830119,\"to\":[9680114810880],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114810884,\"author\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Hello <@9680114286592>\",\"channel\":{\"type\":\"GROUP\",\"id\":9680114810880,\"owner\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"name\":\"Trío\",\"members\":[{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0}],\"topic\":\"Plans\"},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(115,1797706830133,'{\"seq\":115,\"at\":1797706830133,\"to\":[9680114286592],\"payload\":{\"op\":\"READ_MARKER_UPDATE\",\"d\":{\"channel_id\":9680114810880,\"last_read_id\":0,\"mention_count\":1}}}'),
(116,1797706830175,'{\"seq\":116,\"at\":1797706830174,\"to\":[9680114286592],\"payload\":{\"op\":\"BOT_UPDATE\",\"d\":{\"bot_id\":9680114810885}}}'),
(117,1797706830205,'{\"seq\":117,\"at\":1797706830204,\"to\":[9680114810885],\"grant\":[9680114352134,9680114352135,9680114417672,9680114417674,9680114417676],\"payload\":{\"op\":\"SPHERE_JOIN\",\"d\":{\"id\":9680114352134,\"owner_id\":9680114286592,\"name\":\"Jardín 庭\",\"slug\":\"garden\",\"type\":\"CHAT\",\"description\":\"Open to all\",\"icon\":9680114352132,\"banner\":9680114352133,\"badges\":0,\"private\":false,\"default_permissions\":1047532544,\"member_count\":7,\"roles\":[{\"id\":9680114417678,\"sphere_id\":9680114352134,\"name\":\"Staff\",\"colour\":\"#e67e22\",\"rank\":0,\"allow\":34368127360,\"deny\":0},{\"id\":9680114417680,\"sphere_id\":9680114352134,\"name\":\"Quiet\",\"rank\":1,\"allow\":0,\"deny\":536870912}],\"categories\":[{\"id\":9680114352134,\"name\":\"uncategorised\",\"position\":0,\"channels\":[{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},{\"type\":\"TEXT\",\"id\":9680114417672,\"sphere_id\":9680114352134,\"name\":\"news\",\"position\":1,\"category_id\":9680114352134,\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":4194304}]},{\"type\":\"TEXT\",\"id\":9680114417674,\"sphere_id\":9680114352134,\"name\":\"doomed\",\"position\":2,\"category_id\":9680114352134},{\"type\":\"VOICE\",\"id\":9680114417676,\"sphere_id\":9680114352134,\"name\":\"voice\",\"position\":3,\"category_id\":9680114352134}]},{\"id\":9680114417668,\"name\":\"Staff\",\"position\":1,\"channels\":[]}],\"members\":[{\"user\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286594,\"username\":\"moderator\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[9680114417678,9680114417680],\"joined_at\":1797706823000},{\"user\":{\"id\":9680114286596,\"username\":\"member\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000,\"nickname\":\"Садовник\",\"sphere_avatar\":9680114417688,\"sphere_bio\":\"Grows things\",\"sphere_status\":\"Weeding\"},{\"user\":{\"id\":9680114286598,\"username\":\"muted\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[9680114417680],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286600,\"username\":\"banned\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114286606,\"username\":\"erased\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706824000},{\"user\":{\"id\":9680114810885,\"username\":\"bot\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0,\"bot\":true,\"owner_id\":9680114286592},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706830000}],\"emojis\":[{\"id\":9680114417690,\"sphere_id\":9680114352134,\"file_id\":9680114417689,\"uploader_id\":9680114286592,\"name\":\"sprout\"}]}}}'),
(118,1797706830205,'{\"seq\":118,\"at\":1797706830205,\"to\":[9680114352134],\"except\":9680114810885,\"payload\":{\"op\":\"SPHERE_MEMBER_JOIN\",\"d\":{\"user\":{\"id\":9680114810885,\"username\":\"bot\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0,\"bot\":true,\"owner_id\":9680114286592},\"sphere_id\":9680114352134,\"roles\":[],\"joined_at\":1797706830000}}}'),
(119,1797706830220,'{\"seq\":119,\"at\":1797706830219,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114810888,\"author\":{\"id\":9680114810885,\"username\":\"bot\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0,\"bot\":true,\"owner_id\":9680114286592},\"content\":\"Beep\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(120,1797706830245,'{\"seq\":120,\"at\":1797706830244,\"to\":[9680114352135],\"payload\":{\"op\":\"WEBHOOKS_UPDATE\",\"d\":{\"channel_id\":9680114352135}}}'),
(121,1797706830271,'{\"seq\":121,\"at\":1797706830270,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680114810891,\"author\":{\"id\":0,\"username\":\"eludris\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"badges\":0,\"permissions\":0},\"content\":\"Rain\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[{\"type\":\"CUSTOM\",\"content\":\"**Later**\\nSun\"}],\"reactions\":[],\"_disguise\":{\"name\":\"Weather\",\"avatar\":null}}}}'),
(122,1797706830352,'{\"seq\":122,\"at\":1797706830314,\"to\":[9680114286607],\"payload\":{\"op\":\"LOGOUT\"}}'),
(123,1797706830352,'{\"seq\":123,\"at\":1797706830318,\"to\":[9680114286606,9680114352134],\"payload\":{\"op\":\"USER_DELETE\",\"d\":{\"user_id\":9680114286606,\"content_removed\":false}}}'),
(124,1797706830352,'{\"seq\":124,\"at\":1797706830348,\"to\":[9680114286606],\"revoke\":[9680114352134,9680114352135,9680114417672,9680114417674,9680114417676],\"payload\":{\"op\":\"SPHERE_LEAVE\",\"d\":{\"sphere_id\":9680114352134}}}'),
(125,1797706830352,'{\"seq\":125,\"at\":1797706830348,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_LEAVE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286606}}}'),
(126,1797706832665,'{\"seq\":126,\"at\":1797706832664,\"to\":[9680114286605],\"payload\":{\"op\":\"LOGOUT\"}}'),
(127,1797706835230,'{\"seq\":127,\"at\":1797706835230,\"to\":[9680114286596,9680114352134,9680114417692,9680114745354,9680114810880,9680114286592],\"payload\":{\"op\":\"PRESENCE_UPDATE\",\"d\":{\"user_id\":9680114286596,\"status\":{\"type\":\"ONLINE\"}}}}'),
(128,1797706835257,'{\"seq\":128,\"at\":1797706835257,\"to\":[9680114286596,9680114352134,9680114417692,9680114745354,9680114810880,9680114286592],\"payload\":{\"op\":\"PRESENCE_UPDATE\",\"d\":{\"user_id\":9680114286596,\"status\":{\"type\":\"OFFLINE\"}}}}'),
(129,1797706835264,'{\"seq\":129,\"at\":1797706835264,\"to\":[9680114352135],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680115138560,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"Said while a member was away\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114352135,\"sphere_id\":9680114352134,\"name\":\"general\",\"position\":0,\"category_id\":9680114352134},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(130,1797706835278,'{\"seq\":130,\"at\":1797706835278,\"to\":[9680114417670],\"payload\":{\"op\":\"MESSAGE_CREATE\",\"d\":{\"id\":9680115138561,\"author\":{\"id\":9680114286592,\"username\":\"owner\",\"display_name\":\"Propriétaire 🌱\",\"social_credit\":0,\"status\":{\"type\":\"OFFLINE\"},\"bio\":\"Line one\\nLine two\",\"avatar\":9680114352128,\"banner\":9680114352129,\"badges\":0,\"permissions\":0},\"content\":\"Not for that member\",\"channel\":{\"type\":\"TEXT\",\"id\":9680114417670,\"sphere_id\":9680114352134,\"name\":\"hidden\",\"topic\":\"Для своих\",\"position\":0,\"category_id\":9680114417668,\"overrides\":[{\"role_id\":\"default\",\"allow\":0,\"deny\":1048576},{\"role_id\":9680114417678,\"allow\":1048576,\"deny\":0}]},\"attachments\":[],\"embeds\":[],\"reactions\":[]}}}'),
(131,1797706835315,'{\"seq\":131,\"at\":1797706835311,\"to\":[9680114417672],\"payload\":{\"op\":\"SPHERE_CHANNEL_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417672,\"data\":{\"name\":\"notices\"}}}}'),
(132,1797706835315,'{\"seq\":132,\"at\":1797706835314,\"to\":[9680114286592],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(133,1797706835315,'{\"seq\":133,\"at\":1797706835314,\"to\":[9680114286594],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(134,1797706835315,'{\"seq\":134,\"at\":1797706835314,\"to\":[9680114286596,9680114286600,9680114810885],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(135,1797706835315,'{\"seq\":135,\"at\":1797706835314,\"to\":[9680114286598],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417674,\"position\":2},{\"channel_id\":9680114417676,\"position\":3}]}}}'),
(136,1797706835343,'{\"seq\":136,\"at\":1797706835342,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_UPDATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286598,\"data\":{\"timeout_until\":1798311635341}}}}'),
(137,1797706835372,'{\"seq\":137,\"at\":1797706835360,\"to\":[9680114352134],\"payload\":{\"op\":\"BAN_CREATE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286600}}}'),
(138,1797706835372,'{\"seq\":138,\"at\":1797706835372,\"to\":[9680114286600],\"revoke\":[9680114352134,9680114352135,9680114417672,9680114417674,9680114417676],\"payload\":{\"op\":\"SPHERE_LEAVE\",\"d\":{\"sphere_id\":9680114352134}}}'),
(139,1797706835372,'{\"seq\":139,\"at\":1797706835372,\"to\":[9680114352134],\"payload\":{\"op\":\"SPHERE_MEMBER_LEAVE\",\"d\":{\"sphere_id\":9680114352134,\"user_id\":9680114286600}}}'),
(140,1797706835396,'{\"seq\":140,\"at\":1797706835393,\"to\":[9680114286592],\"revoke\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417674}}}'),
(141,1797706835396,'{\"seq\":141,\"at\":1797706835393,\"to\":[9680114286592],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417676,\"position\":2}]}}}'),
(142,1797706835396,'{\"seq\":142,\"at\":1797706835394,\"to\":[9680114286594],\"revoke\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417674}}}'),
(143,1797706835396,'{\"seq\":143,\"at\":1797706835394,\"to\":[9680114286594],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114417670,\"position\":0},{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417676,\"position\":2}]}}}'),
(144,1797706835396,'{\"seq\":144,\"at\":1797706835395,\"to\":[9680114286596,9680114810885],\"revoke\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417674}}}'),
(145,1797706835396,'{\"seq\":145,\"at\":1797706835395,\"to\":[9680114286596,9680114810885],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417676,\"position\":2}]}}}'),
(146,1797706835396,'{\"seq\":146,\"at\":1797706835396,\"to\":[9680114286598],\"revoke\":[9680114417674],\"payload\":{\"op\":\"SPHERE_CHANNEL_DELETE\",\"d\":{\"sphere_id\":9680114352134,\"channel_id\":9680114417674}}}'),
(147,1797706835396,'{\"seq\":147,\"at\":1797706835396,\"to\":[9680114286598],\"payload\":{\"op\":\"SPHERE_CHANNEL_POSITIONS\",\"d\":{\"sphere_id\":9680114352134,\"positions\":[{\"channel_id\":9680114352135,\"position\":0},{\"channel_id\":9680114417672,\"position\":1},{\"channel_id\":9680114417676,\"position\":2}]}}}');
/*!40000 ALTER TABLE `events` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `files`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `files` (
  `id` bigint(20) NOT NULL,
  `bucket` varchar(32) NOT NULL,
  `name` varchar(256) NOT NULL,
  `spoiler` smallint(6) NOT NULL,
  `hash` varchar(64) NOT NULL,
  `imported_id` varchar(40) DEFAULT NULL,
  `access_key` varchar(32) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `files_by_hash` (`hash`),
  KEY `files_by_imported_id` (`imported_id`),
  CONSTRAINT `files_blob` FOREIGN KEY (`hash`) REFERENCES `blobs` (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `files` WRITE;
/*!40000 ALTER TABLE `files` DISABLE KEYS */;
INSERT INTO `files` VALUES
(9680114352128,'avatars','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114352129,'banners','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114352132,'sphere-icons','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114352133,'sphere-banners','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114417688,'member-avatars','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114417689,'emojis','a.png',0,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114417699,'attachments','写真 \'one\'.png',1,'3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',NULL,NULL),
(9680114417700,'attachments','secret.txt',0,'3828eeee974aa7486e7acc258e5c73a0115e168444d6688deb8d5d1306d1f57d',NULL,'e35587e3d11ca8b69ad829e18bdbcd6f'),
(9680114483200,'attachments','clip.webm',0,'b841c6e0391a6058aff8e053ed653e3dd2b3baffe2369122a5b275a0b6795b7d',NULL,NULL),
(9680114483201,'attachments','file.bin',0,'e0d090b8a58c3d01eeb313ba9d67ffb38834cc8afb7e4b8b669362b213c42e52',NULL,NULL);
/*!40000 ALTER TABLE `files` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `gateways`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `gateways` (
  `id` varchar(32) NOT NULL,
  `beat` bigint(20) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `gateways` WRITE;
/*!40000 ALTER TABLE `gateways` DISABLE KEYS */;
INSERT INTO `gateways` VALUES
('83546d396610a376',1);
/*!40000 ALTER TABLE `gateways` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `idempotency_keys`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `idempotency_keys` (
  `key_hash` varchar(64) NOT NULL,
  `body_hash` varchar(64) NOT NULL,
  `message_id` bigint(20) NOT NULL,
  PRIMARY KEY (`key_hash`),
  KEY `idempotency_keys_by_message_id` (`message_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `idempotency_keys` WRITE;
/*!40000 ALTER TABLE `idempotency_keys` DISABLE KEYS */;
INSERT INTO `idempotency_keys` VALUES
('5c7d73fcdf3fb710d7813a344c4fcb10fb879c69796671ea326b4c1409382f64','a59d365fd3c6e2a4dc7afa8e13982ae7c46c8d309eb2eaca5a5f75f2feb05117',9680114745353);
/*!40000 ALTER TABLE `idempotency_keys` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `instance`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `instance` (
  `id` bigint(20) NOT NULL,
  `last_id` bigint(20) NOT NULL,
  `last_event` bigint(20) NOT NULL DEFAULT 0,
  `epoch` varchar(16) DEFAULT NULL,
  `token_secret` varchar(64) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `instance` WRITE;
/*!40000 ALTER TABLE `instance` DISABLE KEYS */;
INSERT INTO `instance` VALUES
(147706819,9680115138565,147,'2cd41353','ce527f177d0e4968e9f80988927c3aea5864931838b72be71242e540f0b86cd6');
/*!40000 ALTER TABLE `instance` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `invites`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `invites` (
  `code` varchar(32) NOT NULL,
  `sphere_id` bigint(20) NOT NULL,
  `creator_id` bigint(20) NOT NULL,
  `uses_left` bigint(20) DEFAULT NULL,
  `expires_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`code`),
  KEY `invites_creator_id` (`creator_id`),
  KEY `invites_by_sphere_id` (`sphere_id`),
  CONSTRAINT `invites_creator_id` FOREIGN KEY (`creator_id`) REFERENCES `users` (`id`) ON DELETE CASCADE,
  CONSTRAINT `invites_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `invites` WRITE;
/*!40000 ALTER TABLE `invites` DISABLE KEYS */;
INSERT INTO `invites` VALUES
('59f68484c21f23dc',9680114417692,9680114286592,NULL,NULL),
('5b0355eb5f58fc10',9680114417692,9680114286592,4,1798311624650);
/*!40000 ALTER TABLE `invites` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `loose_objects`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `loose_objects` (
  `object_key` varchar(128) NOT NULL,
  `writer` varchar(64) DEFAULT NULL,
  `since` bigint(20) NOT NULL,
  PRIMARY KEY (`object_key`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `loose_objects` WRITE;
/*!40000 ALTER TABLE `loose_objects` DISABLE KEYS */;
/*!40000 ALTER TABLE `loose_objects` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `member_roles`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `member_roles` (
  `sphere_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `role_id` bigint(20) NOT NULL,
  PRIMARY KEY (`sphere_id`,`user_id`,`role_id`),
  KEY `member_roles_by_role_id` (`role_id`),
  CONSTRAINT `member_roles_role_id` FOREIGN KEY (`role_id`) REFERENCES `roles` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `member_roles` WRITE;
/*!40000 ALTER TABLE `member_roles` DISABLE KEYS */;
INSERT INTO `member_roles` VALUES
(9680114352134,9680114286594,9680114417678),
(9680114352134,9680114286594,9680114417680),
(9680114352134,9680114286598,9680114417680);
/*!40000 ALTER TABLE `member_roles` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `members`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `members` (
  `sphere_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `join_id` bigint(20) NOT NULL,
  `nickname` varchar(32) DEFAULT NULL,
  `sphere_bio` text DEFAULT NULL,
  `sphere_status` varchar(128) DEFAULT NULL,
  `sphere_avatar` bigint(20) DEFAULT NULL,
  `sphere_banner` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`sphere_id`,`user_id`),
  KEY `members_by_user_id` (`user_id`),
  KEY `members_by_sphere_avatar` (`sphere_avatar`),
  KEY `members_by_sphere_banner` (`sphere_banner`),
  CONSTRAINT `members_sphere_avatar` FOREIGN KEY (`sphere_avatar`) REFERENCES `files` (`id`) ON DELETE SET NULL,
  CONSTRAINT `members_sphere_banner` FOREIGN KEY (`sphere_banner`) REFERENCES `files` (`id`) ON DELETE SET NULL,
  CONSTRAINT `members_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE,
  CONSTRAINT `members_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `members` WRITE;
/*!40000 ALTER TABLE `members` DISABLE KEYS */;
INSERT INTO `members` VALUES
(9680114352134,9680114286592,9680114352136,NULL,NULL,NULL,NULL,NULL),
(9680114352134,9680114286594,9680114352137,NULL,NULL,NULL,NULL,NULL),
(9680114352134,9680114286596,9680114417664,'Садовник','Grows things','Weeding',9680114417688,NULL),
(9680114352134,9680114286598,9680114417665,NULL,NULL,NULL,NULL,NULL),
(9680114352134,9680114810885,9680114810887,NULL,NULL,NULL,NULL,NULL),
(9680114417692,9680114286592,9680114417694,NULL,NULL,NULL,NULL,NULL),
(9680114417692,9680114286596,9680114417697,NULL,NULL,NULL,NULL,NULL);
/*!40000 ALTER TABLE `members` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `mentions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `mentions` (
  `user_id` bigint(20) NOT NULL,
  `channel_id` bigint(20) NOT NULL,
  `message_id` bigint(20) NOT NULL,
  PRIMARY KEY (`user_id`,`channel_id`,`message_id`),
  KEY `mentions_by_channel_id` (`channel_id`),
  KEY `mentions_by_message_id` (`message_id`),
  CONSTRAINT `mentions_channel_id` FOREIGN KEY (`channel_id`) REFERENCES `channels` (`id`) ON DELETE CASCADE,
  CONSTRAINT `mentions_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `mentions` WRITE;
/*!40000 ALTER TABLE `mentions` DISABLE KEYS */;
INSERT INTO `mentions` VALUES
(9680114286592,9680114810880,9680114810884),
(9680114286596,9680114352135,9680114679823);
/*!40000 ALTER TABLE `mentions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `message_terms`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `message_terms` (
  `message_id` bigint(20) NOT NULL,
  `terms` mediumtext NOT NULL,
  PRIMARY KEY (`message_id`),
  FULLTEXT KEY `message_search` (`terms`),
  CONSTRAINT `message_terms_message_id` FOREIGN KEY (`message_id`) REFERENCES `messages` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `message_terms` WRITE;
/*!40000 ALTER TABLE `message_terms` DISABLE KEYS */;
INSERT INTO `message_terms` VALUES
(9680114417698,'3fize6vq5x666f72 3fize6vq5x6d656d62657273 3fize6vq5x6f6e6c79'),
(9680114679808,'3fize5h53x746865 3fize5h53x746f6d61746f6573 3fize5h53x617265 3fize5h53x72697065'),
(9680114679809,'3fize5h53x6372656d65 3fize5h53x6272756c6565 3fize5h53x667572 3fize5h53x616c6c65'),
(9680114679810,'3fize5h53xd0bfd0bed0bcd0b8d0b4d0bed180d18b 3fize5h53xd181d0bed0b7d180d0b5d0bbd0b8'),
(9680114679811,'3fize5h53xcebfceb9 3fize5h53xcebdcf84cebfcebcceb1cf84ceb5cf82 3fize5h53xcf89cf81ceb9cebcceb1cf83ceb1cebd'),
(9680114679812,'3fize5h53xd986d8b6d8acd8aa 3fize5h53xd8a7d984d8b7d985d8a7d8b7d985 3fize5h53xd8a7d984d98ad988d985'),
(9680114679813,'3fize5h53xd7a2d792d791d7a0d799d795d7aa 3fize5h53xd791d7a9d79cd795d7aa'),
(9680114679814,'3fize5h53xe0a49fe0a4aee0a4bee0a49fe0a4b0 3fize5h53xe0a4aae0a495 3fize5h53xe0a497e0a48f'),
(9680114679815,'3fize5h53xe4bb8a 3fize5h53xe5a4a9 3fize5h53xe79a84 3fize5h53xe8a5bf 3fize5h53xe7baa2 3fize5h53xe69fbf 3fize5h53xe7869f 3fize5h53xe4ba86'),
(9680114679816,'3fize5h53xe5baad 3fize5h53xe381ae 3fize5h53xe38388 3fize5h53xe3839e 3fize5h53xe3818c 3fize5h53xe8b5a4 3fize5h53xe38184'),
(9680114679817,'3fize5h53xebb9a8eab084 3fize5h53xed86a0eba788ed86a0 3fize5h53xed9598eb8298'),
(9680114679818,'3fize5h53xe0b8a1 3fize5h53xe0b8b0 3fize5h53xe0b980 3fize5h53xe0b882 3fize5h53xe0b8b7 3fize5h53xe0b8ad 3fize5h53xe0b897 3fize5h53xe0b8a8 3fize5h53xe0b8aa 3fize5h53xe0b8b8 3fize5h53xe0b881 3fize5h53xe0b981 3fize5h53xe0b8a5 3fize5h53xe0b989 3fize5h53xe0b8a7'),
(9680114679819,'3fize5h53x71756f746573 3fize5h53x6e 3fize5h53x62 3fize5h53x78 3fize5h53xf09f91a9 3fize5h53xf09f8cbe 3fize5h53x616e64 3fize5h53x61 3fize5h53x7365636f6e64 3fize5h53x6c696e65'),
(9680114679820,'3fize5h53x61 3fize5h53x776f7264 3fize5h53x66726f6d 3fize5h53x6d75746564'),
(9680114679821,'3fize5h53x61 3fize5h53x776f7264 3fize5h53x66726f6d 3fize5h53x657261736564'),
(9680114679822,'3fize5h53x61 3fize5h53x636f72726563746564 3fize5h53x6472616674'),
(9680114679823,'3fize5h53x61 3fize5h53x7265706c79 3fize5h53x666f72 3fize5h53x39363830313134323836353936'),
(9680114679829,'3fize5h53x61 3fize5h53x7265706c79 3fize5h53x746f 3fize5h53x6e6f7468696e67'),
(9680114745344,'3fize6vpix7374616666 3fize6vpix746f6d61746f6573'),
(9680114745345,'3fize6vpkx616e 3fize6vpkx616e6e6f756e63656d656e74'),
(9680114745346,'3fize6vpmx646f6f6d6564 3fize6vpmx6f6e65'),
(9680114745347,'3fize6vpmx646f6f6d6564 3fize6vpmx74776f'),
(9680114745348,'3fize6vpmx646f6f6d6564 3fize6vpmx7468726565'),
(9680114745349,'3fize5h53x736565 3fize5h53x68747470 3fize5h53x313237 3fize5h53x30 3fize5h53x31 3fize5h53x3335323133 3fize5h53x70616765'),
(9680114745350,'3fize5h53x627579 3fize5h53x6e6f77'),
(9680114745353,'3fize5h53x73656e74 3fize5h53x6f6e6365'),
(9680114745357,'3fizedwjux6a757374 3fizedwjux6265747765656e 3fizedwjux7573'),
(9680114745358,'3fizedwjux616772656564'),
(9680114810884,'3fizefb40x68656c6c6f 3fizefb40x39363830313134323836353932'),
(9680114810888,'3fize5h53x62656570'),
(9680114810891,'3fize5h53x7261696e'),
(9680115138560,'3fize5h53x73616964 3fize5h53x7768696c65 3fize5h53x61 3fize5h53x6d656d626572 3fize5h53x776173 3fize5h53x61776179'),
(9680115138561,'3fize6vpix6e6f74 3fize6vpix666f72 3fize6vpix74686174 3fize6vpix6d656d626572');
/*!40000 ALTER TABLE `message_terms` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `messages`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `messages` (
  `id` bigint(20) NOT NULL,
  `channel_id` bigint(20) NOT NULL,
  `author_id` bigint(20) NOT NULL,
  `content` mediumtext DEFAULT NULL,
  `reference_id` bigint(20) DEFAULT NULL,
  `embeds` mediumtext DEFAULT NULL,
  `previews` mediumtext DEFAULT NULL,
  `disguise` text DEFAULT NULL,
  `edited_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `messages_by_channel_id_id` (`channel_id`,`id`),
  KEY `messages_by_author_id` (`author_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `messages` WRITE;
/*!40000 ALTER TABLE `messages` DISABLE KEYS */;
INSERT INTO `messages` VALUES
(9680114417698,9680114417693,9680114286596,'For members only',NULL,NULL,NULL,NULL,NULL),
(9680114679808,9680114352135,9680114286596,'The TOMATOES are ripe',NULL,NULL,NULL,NULL,NULL),
(9680114679809,9680114352135,9680114286596,'Crème brûlée für alle',NULL,NULL,NULL,NULL,NULL),
(9680114679810,9680114352135,9680114286596,'Помидоры созрели',NULL,NULL,NULL,NULL,NULL),
(9680114679811,9680114352135,9680114286596,'Οι ντομάτες ωρίμασαν',NULL,NULL,NULL,NULL,NULL),
(9680114679812,9680114352135,9680114286596,'نضجت الطماطم اليوم',NULL,NULL,NULL,NULL,NULL),
(9680114679813,9680114352135,9680114286596,'עגבניות בשלות',NULL,NULL,NULL,NULL,NULL),
(9680114679814,9680114352135,9680114286596,'टमाटर पक गए',NULL,NULL,NULL,NULL,NULL),
(9680114679815,9680114352135,9680114286596,'今天的西红柿熟了',NULL,NULL,NULL,NULL,NULL),
(9680114679816,9680114352135,9680114286596,'庭のトマトが赤い',NULL,NULL,NULL,NULL,NULL),
(9680114679817,9680114352135,9680114286596,'빨간 토마토 하나',NULL,NULL,NULL,NULL,NULL),
(9680114679818,9680114352135,9680114286596,'มะเขือเทศสุกแล้ว',NULL,NULL,NULL,NULL,NULL),
(9680114679819,9680114352135,9680114286596,'Quotes \' \" \\ \\n %_ <b>	𝒳 👩‍🌾\nand a second line',NULL,NULL,NULL,NULL,NULL),
(9680114679820,9680114352135,9680114286598,'A word from muted',NULL,NULL,NULL,NULL,NULL),
(9680114679821,9680114352135,1,'A word from erased',NULL,NULL,NULL,NULL,NULL),
(9680114679822,9680114352135,9680114286592,'A corrected draft',NULL,NULL,NULL,NULL,1797706828781),
(9680114679823,9680114352135,9680114286594,'A reply for <@9680114286596>',9680114679822,NULL,NULL,NULL,NULL),
(9680114679829,9680114352135,9680114286592,'A reply to nothing',9680114679828,NULL,NULL,NULL,NULL),
(9680114679831,9680114352135,9680114286592,NULL,NULL,'[{\"type\":\"CUSTOM\",\"content\":\"Inside an embed\",\"color\":12,\"border_colour\":200}]',NULL,'{\"name\":\"Scarecrow\",\"avatar\":null}',NULL),
(9680114745344,9680114417670,9680114286594,'Staff tomatoes',NULL,NULL,NULL,NULL,NULL),
(9680114745345,9680114417672,9680114286592,'An announcement',NULL,NULL,NULL,NULL,NULL),
(9680114745346,9680114417674,9680114286596,'Doomed one',NULL,NULL,NULL,NULL,NULL),
(9680114745347,9680114417674,9680114286596,'Doomed two',NULL,NULL,NULL,NULL,NULL),
(9680114745348,9680114417674,9680114286596,'Doomed three',NULL,NULL,NULL,NULL,NULL),
(9680114745349,9680114352135,9680114286592,'See http://127.0.0.1:35213/page',NULL,NULL,'[{\"type\":\"WEBSITE\",\"url\":\"http://127.0.0.1:35213/page\",\"name\":null,\"title\":\"A page\",\"description\":null,\"colour\":null,\"image\":null,\"image_width\":null,\"image_height\":null}]',NULL,NULL),
(9680114745350,9680114352135,9680114286600,'Buy now',NULL,NULL,NULL,NULL,NULL),
(9680114745353,9680114352135,9680114286596,'Sent once',NULL,NULL,NULL,NULL,NULL),
(9680114745357,9680114745354,9680114286592,'Just between us',NULL,NULL,NULL,NULL,NULL),
(9680114745358,9680114745354,9680114286596,'Agreed',NULL,NULL,NULL,NULL,NULL),
(9680114810884,9680114810880,9680114286594,'Hello <@9680114286592>',NULL,NULL,NULL,NULL,NULL),
(9680114810888,9680114352135,9680114810885,'Beep',NULL,NULL,NULL,NULL,NULL),
(9680114810891,9680114352135,0,'Rain',NULL,'[{\"type\":\"CUSTOM\",\"content\":\"**Later**\\nSun\"}]',NULL,'{\"name\":\"Weather\",\"avatar\":null}',NULL),
(9680115138560,9680114352135,9680114286592,'Said while a member was away',NULL,NULL,NULL,NULL,NULL),
(9680115138561,9680114417670,9680114286592,'Not for that member',NULL,NULL,NULL,NULL,NULL);
/*!40000 ALTER TABLE `messages` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `migrations`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `migrations` (
  `name` varchar(64) NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `migrations` WRITE;
/*!40000 ALTER TABLE `migrations` DISABLE KEYS */;
INSERT INTO `migrations` VALUES
('001-files'),
('002-images'),
('003-imports'),
('004-chat'),
('005-community');
/*!40000 ALTER TABLE `migrations` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `participants`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `participants` (
  `channel_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `join_id` bigint(20) NOT NULL,
  PRIMARY KEY (`channel_id`,`user_id`),
  KEY `participants_by_user_id` (`user_id`),
  CONSTRAINT `participants_channel_id` FOREIGN KEY (`channel_id`) REFERENCES `channels` (`id`) ON DELETE CASCADE,
  CONSTRAINT `participants_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `participants` WRITE;
/*!40000 ALTER TABLE `participants` DISABLE KEYS */;
INSERT INTO `participants` VALUES
(9680114745354,9680114286592,9680114745355),
(9680114745354,9680114286596,9680114745356),
(9680114810880,9680114286592,9680114810881),
(9680114810880,9680114286594,9680114810883),
(9680114810880,9680114286596,9680114810882);
/*!40000 ALTER TABLE `participants` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `presences`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `presences` (
  `user_id` bigint(20) NOT NULL,
  `gateway_id` varchar(32) NOT NULL,
  PRIMARY KEY (`user_id`,`gateway_id`),
  KEY `presences_by_gateway_id` (`gateway_id`),
  CONSTRAINT `presences_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `presences` WRITE;
/*!40000 ALTER TABLE `presences` DISABLE KEYS */;
/*!40000 ALTER TABLE `presences` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `reactions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `reactions` (
  `message_id` bigint(20) NOT NULL,
  `emoji` varchar(32) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `emoji_id` bigint(20) DEFAULT NULL,
  `reaction_id` bigint(20) NOT NULL,
  PRIMARY KEY (`message_id`,`emoji`,`user_id`),
  KEY `reactions_by_user_id` (`user_id`),
  KEY `reactions_by_emoji_id` (`emoji_id`),
  CONSTRAINT `reactions_emoji_id` FOREIGN KEY (`emoji_id`) REFERENCES `emojis` (`id`) ON DELETE CASCADE,
  CONSTRAINT `reactions_message_id` FOREIGN KEY (`message_id`) REFERENCES `messages` (`id`) ON DELETE CASCADE,
  CONSTRAINT `reactions_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `reactions` WRITE;
/*!40000 ALTER TABLE `reactions` DISABLE KEYS */;
INSERT INTO `reactions` VALUES
(9680114679822,'9680114417690',9680114286592,9680114417690,9680114679825),
(9680114679822,'9680114417690',9680114286596,9680114417690,9680114679827),
(9680114679822,'👍🏽',9680114286592,NULL,9680114679824),
(9680114679822,'👍🏽',9680114286596,NULL,9680114679826);
/*!40000 ALTER TABLE `reactions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `read_markers`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `read_markers` (
  `user_id` bigint(20) NOT NULL,
  `channel_id` bigint(20) NOT NULL,
  `message_id` bigint(20) NOT NULL,
  PRIMARY KEY (`user_id`,`channel_id`),
  KEY `read_markers_by_channel_id` (`channel_id`),
  CONSTRAINT `read_markers_channel_id` FOREIGN KEY (`channel_id`) REFERENCES `channels` (`id`) ON DELETE CASCADE,
  CONSTRAINT `read_markers_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `read_markers` WRITE;
/*!40000 ALTER TABLE `read_markers` DISABLE KEYS */;
INSERT INTO `read_markers` VALUES
(9680114286596,9680114352135,9680114679822);
/*!40000 ALTER TABLE `read_markers` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `relationships`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `relationships` (
  `user_id` bigint(20) NOT NULL,
  `other_id` bigint(20) NOT NULL,
  `status` varchar(8) NOT NULL,
  PRIMARY KEY (`user_id`,`other_id`),
  KEY `relationships_by_other_id` (`other_id`),
  CONSTRAINT `relationships_other_id` FOREIGN KEY (`other_id`) REFERENCES `users` (`id`) ON DELETE CASCADE,
  CONSTRAINT `relationships_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `relationships` WRITE;
/*!40000 ALTER TABLE `relationships` DISABLE KEYS */;
INSERT INTO `relationships` VALUES
(9680114286592,9680114286594,'FRIEND'),
(9680114286592,9680114286596,'FRIEND'),
(9680114286592,9680114286600,'BLOCKED'),
(9680114286592,9680114286602,'INCOMING'),
(9680114286594,9680114286592,'FRIEND'),
(9680114286596,9680114286592,'FRIEND'),
(9680114286602,9680114286592,'OUTGOING');
/*!40000 ALTER TABLE `relationships` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `renditions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `renditions` (
  `hash` varchar(64) NOT NULL,
  `side` bigint(20) NOT NULL,
  `object_key` varchar(128) NOT NULL,
  `size` bigint(20) NOT NULL,
  `used_at` bigint(20) NOT NULL,
  PRIMARY KEY (`hash`,`side`),
  KEY `renditions_by_used_at_size` (`used_at`,`size`),
  CONSTRAINT `renditions_blob` FOREIGN KEY (`hash`) REFERENCES `blobs` (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `renditions` WRITE;
/*!40000 ALTER TABLE `renditions` DISABLE KEYS */;
INSERT INTO `renditions` VALUES
('3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f',32,'renditions/3a/3aef4ad0b6b37570a7fcf7d12c92d01231bf2c1f049e632d328fd15bae73520f-32-7585d526',1083,1797706825600);
/*!40000 ALTER TABLE `renditions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `reports`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `reports` (
  `id` bigint(20) NOT NULL,
  `reporter_id` bigint(20) NOT NULL,
  `type` varchar(8) NOT NULL,
  `target_id` bigint(20) NOT NULL,
  `accused_id` bigint(20) NOT NULL,
  `reason` text NOT NULL,
  `evidence` text DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `reports` WRITE;
/*!40000 ALTER TABLE `reports` DISABLE KEYS */;
INSERT INTO `reports` VALUES
(9680114745351,9680114286596,'MESSAGE',9680114745350,9680114286600,'Спам','Buy now'),
(9680114745352,9680114286596,'USER',9680114286600,9680114286600,'Again',NULL);
/*!40000 ALTER TABLE `reports` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `roles`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `roles` (
  `id` bigint(20) NOT NULL,
  `sphere_id` bigint(20) NOT NULL,
  `name` varchar(32) NOT NULL,
  `colour` varchar(7) DEFAULT NULL,
  `rank` bigint(20) NOT NULL,
  `allow` bigint(20) NOT NULL,
  `deny` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `roles_by_sphere_id` (`sphere_id`),
  CONSTRAINT `roles_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `roles` WRITE;
/*!40000 ALTER TABLE `roles` DISABLE KEYS */;
INSERT INTO `roles` VALUES
(9680114417678,9680114352134,'Staff','#e67e22',0,34368127360,0),
(9680114417680,9680114352134,'Quiet',NULL,1,0,536870912);
/*!40000 ALTER TABLE `roles` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `sessions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sessions` (
  `id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `platform` varchar(32) NOT NULL,
  `client` varchar(32) NOT NULL,
  `ip` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `sessions_by_user_id` (`user_id`),
  CONSTRAINT `sessions_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `sessions` WRITE;
/*!40000 ALTER TABLE `sessions` DISABLE KEYS */;
INSERT INTO `sessions` VALUES
(9680114286593,9680114286592,'test','test','127.0.0.1'),
(9680114286595,9680114286594,'test','test','127.0.0.1'),
(9680114286597,9680114286596,'test','test','127.0.0.1'),
(9680114286599,9680114286598,'test','test','127.0.0.1'),
(9680114286601,9680114286600,'test','test','127.0.0.1'),
(9680114286603,9680114286602,'test','test','127.0.0.1'),
(9680114352130,9680114286592,'test','test','127.0.0.1'),
(9680114810886,9680114810885,'bot','bot','');
/*!40000 ALTER TABLE `sessions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `signup_invites`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `signup_invites` (
  `code` varchar(32) NOT NULL,
  `uses_left` bigint(20) NOT NULL,
  `expires_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`code`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `signup_invites` WRITE;
/*!40000 ALTER TABLE `signup_invites` DISABLE KEYS */;
INSERT INTO `signup_invites` VALUES
('4d3a23f5b4dc902a',3,NULL);
/*!40000 ALTER TABLE `signup_invites` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `spheres`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `spheres` (
  `id` bigint(20) NOT NULL,
  `owner_id` bigint(20) NOT NULL,
  `slug` varchar(32) NOT NULL,
  `type` varchar(8) NOT NULL,
  `name` varchar(32) DEFAULT NULL,
  `description` text DEFAULT NULL,
  `icon` bigint(20) DEFAULT NULL,
  `banner` bigint(20) DEFAULT NULL,
  `private` smallint(6) NOT NULL DEFAULT 0,
  `default_permissions` bigint(20) NOT NULL DEFAULT 1047532544,
  `member_count` bigint(20) NOT NULL DEFAULT 0,
  `search_text` text DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `slug` (`slug`),
  KEY `spheres_by_owner_id` (`owner_id`),
  KEY `spheres_by_icon` (`icon`),
  KEY `spheres_by_banner` (`banner`),
  CONSTRAINT `spheres_banner` FOREIGN KEY (`banner`) REFERENCES `files` (`id`) ON DELETE SET NULL,
  CONSTRAINT `spheres_icon` FOREIGN KEY (`icon`) REFERENCES `files` (`id`) ON DELETE SET NULL,
  CONSTRAINT `spheres_owner_id` FOREIGN KEY (`owner_id`) REFERENCES `users` (`id`) ON DELETE NO ACTION
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `spheres` WRITE;
/*!40000 ALTER TABLE `spheres` DISABLE KEYS */;
INSERT INTO `spheres` VALUES
(9680114352134,9680114286592,'garden','CHAT','Jardín 庭','Open to all',9680114352132,9680114352133,0,1047532544,5,'garden jardín 庭 open to all'),
(9680114417692,9680114286592,'cellar','HYBRID',NULL,NULL,NULL,NULL,1,1047532544,2,'cellar  ');
/*!40000 ALTER TABLE `spheres` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `timeouts`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `timeouts` (
  `sphere_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `timeout_until` bigint(20) NOT NULL,
  PRIMARY KEY (`sphere_id`,`user_id`),
  KEY `timeouts_user_id` (`user_id`),
  CONSTRAINT `timeouts_sphere_id` FOREIGN KEY (`sphere_id`) REFERENCES `spheres` (`id`) ON DELETE CASCADE,
  CONSTRAINT `timeouts_user_id` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `timeouts` WRITE;
/*!40000 ALTER TABLE `timeouts` DISABLE KEYS */;
INSERT INTO `timeouts` VALUES
(9680114352134,9680114286598,1798311635341);
/*!40000 ALTER TABLE `timeouts` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `users`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `users` (
  `id` bigint(20) NOT NULL,
  `username` varchar(32) NOT NULL,
  `email` varchar(256) DEFAULT NULL,
  `password_hash` varchar(255) DEFAULT NULL,
  `verified` smallint(6) NOT NULL DEFAULT 0,
  `disabled` smallint(6) NOT NULL DEFAULT 0,
  `erase_at` bigint(20) DEFAULT NULL,
  `display_name` varchar(32) DEFAULT NULL,
  `status_type` varchar(8) NOT NULL DEFAULT 'ONLINE',
  `status_text` varchar(150) DEFAULT NULL,
  `bio` mediumtext DEFAULT NULL,
  `avatar` bigint(20) DEFAULT NULL,
  `banner` bigint(20) DEFAULT NULL,
  `bot_owner_id` bigint(20) DEFAULT NULL,
  `settings` mediumtext DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `username` (`username`),
  UNIQUE KEY `email` (`email`),
  KEY `users_by_erase_at` (`erase_at`),
  KEY `users_by_avatar` (`avatar`),
  KEY `users_by_banner` (`banner`),
  KEY `users_by_bot_owner_id` (`bot_owner_id`),
  CONSTRAINT `users_avatar` FOREIGN KEY (`avatar`) REFERENCES `files` (`id`) ON DELETE SET NULL,
  CONSTRAINT `users_banner` FOREIGN KEY (`banner`) REFERENCES `files` (`id`) ON DELETE SET NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `users` WRITE;
/*!40000 ALTER TABLE `users` DISABLE KEYS */;
INSERT INTO `users` VALUES
(0,'eludris',NULL,NULL,0,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(1,'deleted-user',NULL,NULL,0,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286592,'owner','owner@example.org','$argon2id$v=19$m=19456,t=2,p=1$skRF2oJEC1/Z3ReWcur/IA$K9uqCBkvVrIe71owNiihencjXnD2s2V+itS81GyKxq8',1,0,NULL,'Propriétaire 🌱','BUSY','忙しい','Line one\nLine two',9680114352128,9680114352129,NULL,'{\"theme\":\"dark\",\"nested\":{\"list\":[1,null,\"ü\"]}}'),
(9680114286594,'moderator','moderator@example.org','$argon2id$v=19$m=19456,t=2,p=1$Z8FKycHmWgOh2UcQiXFwHw$XW9xwLbv2RAfluGn0ixx67W/lkRAPYtOg4lf57z2Tmc',1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286596,'member','member@example.org','$argon2id$v=19$m=19456,t=2,p=1$A0F8ZQDLXnsHzDoDFwXiSw$lOI6rUrm7phr7ttJFDqZhrJ7m194LMVigh8wD0v8pCk',1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286598,'muted','muted@example.org','$argon2id$v=19$m=19456,t=2,p=1$6+pghlee5ixtyPgd6l7D4Q$5vckUWeSdMo2jfPPMd4RvON5e1OTNog5OateUL+voHg',1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286600,'banned','banned@example.org','$argon2id$v=19$m=19456,t=2,p=1$P6KrQSSwkll99iKWV0/8nw$4nVGg8sVAGHSH4Yb0mla1Y1R9GS2WRQ8uvYXTs6J/WM',1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286602,'outsider','outsider@example.org','$argon2id$v=19$m=19456,t=2,p=1$uulI0lD/De+HOXbVBwjRhA$9s8t5NHA1Y9CVPBm7bDrOC/GYlhQ++U+NUf9QmLYijo',1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114286604,'disabled','disabled@example.org','$argon2id$v=19$m=19456,t=2,p=1$+sCu7iNkQhdqKrdWmwjRSQ$n06JxY0NexVTY7f58nWqvJ4LZGOZQ65a0CrH+kB8LzA',1,1,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,NULL,NULL),
(9680114810885,'bot',NULL,NULL,1,0,NULL,NULL,'ONLINE',NULL,NULL,NULL,NULL,9680114286592,NULL);
/*!40000 ALTER TABLE `users` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `webhooks`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `webhooks` (
  `id` bigint(20) NOT NULL,
  `channel_id` bigint(20) NOT NULL,
  `name` varchar(32) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `webhooks_by_channel_id` (`channel_id`),
  CONSTRAINT `webhooks_channel_id` FOREIGN KEY (`channel_id`) REFERENCES `channels` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

LOCK TABLES `webhooks` WRITE;
/*!40000 ALTER TABLE `webhooks` DISABLE KEYS */;
INSERT INTO `webhooks` VALUES
(9680114810889,9680114352135,'Weather','43f48c4c47f282a1aae606199d3fecc2a237fcd3d28ebbe3fb5c14ed2820ff84');
/*!40000 ALTER TABLE `webhooks` ENABLE KEYS */;
UNLOCK TABLES;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;

/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
/*!40101 SET CHARACTER_SET_RESULTS=@OLD_CHARACTER_SET_RESULTS */;
/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;

